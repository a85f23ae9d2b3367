//! `Vec::retain_mut` without a branch, for outcomes that the processor cannot predict.

#[inline(always)]
pub(super) fn keep<T: Copy>(items: &mut Vec<T>, test: impl FnMut(&mut T) -> bool) {
    keep_fetched(items, |_| {}, test);
}

/// Calls `fetch` on each item a little before its test: prefetches that come all at once get dropped.
#[inline(always)]
pub(super) fn keep_fetched<T: Copy>(
    items: &mut Vec<T>,
    fetch: impl Fn(&T),
    mut test: impl FnMut(&mut T) -> bool,
) {
    const AHEAD: usize = 24;
    let (mut kept, slots) = (0, &mut items[..]);
    slots.iter().take(AHEAD).for_each(&fetch);
    for at in 0..slots.len() {
        slots.get(at + AHEAD).into_iter().for_each(&fetch);
        let mut item = slots[at];
        let passed = test(&mut item);
        slots[kept] = item;
        kept += usize::from(passed);
    }
    items.truncate(kept);
}
