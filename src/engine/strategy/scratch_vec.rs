//! A scratch buffer for loops without branches, which write every item and count only some.

/// Unlike a `Vec`, it lends out room that holds old items, and so never has to fill it.
#[derive(Default)]
pub(super) struct ScratchVec<T> {
    slots: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> ScratchVec<T> {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    #[inline(always)]
    pub(super) fn items(&mut self) -> &mut [T] {
        &mut self.slots[..self.len]
    }

    /// At least `len` slots, which start with the items.
    #[inline(always)]
    pub(super) fn room(&mut self, len: usize) -> &mut [T] {
        if self.slots.len() < len {
            self.grow(len);
        }
        &mut self.slots
    }

    #[inline(always)]
    pub(super) fn push(&mut self, item: T) {
        let len = self.len;
        self.room(len + 1)[len] = item;
        self.len += 1;
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, items: &[T]) {
        let (start, end) = (self.len, self.len + items.len());
        self.room(end)[start..end].copy_from_slice(items);
        self.len = end;
    }

    pub(super) fn heap_bytes(&self) -> usize {
        size_of::<T>() * self.slots.capacity()
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        self.slots.resize(len.next_power_of_two(), T::default());
    }
}
