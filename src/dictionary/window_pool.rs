//! The windows that a thread keeps between queries, so that a query allocates nothing.

use std::cell::{Cell, RefCell};
use std::ops::{Deref, DerefMut};

use super::window::Window;

/// A thread's windows together keep no more memory than this.
const RETAINED_BYTES: usize = 3 << 20;
const RETAINED_WINDOWS: usize = 8;

thread_local! {
    /// For queries on whole texts. It is cheaper to reach than the idle ones.
    static OWN: Cell<Option<Box<Window>>> = const { Cell::new(None) };
    /// For scanners, and for the queries that a caller's closure runs.
    #[expect(clippy::vec_box, reason = "every use moves a window out and back")]
    static IDLE: RefCell<Vec<Box<Window>>> = const { RefCell::new(Vec::new()) };
}

/// The thread's window for a query on a whole text. [`put_own`] returns it.
#[inline(always)]
pub(super) fn take_own() -> Box<Window> {
    OWN.try_with(Cell::take).ok().flatten().unwrap_or_else(take_idle)
}

/// Returns the window that has searched `text_len` bytes.
#[inline(always)]
pub(super) fn put_own(mut window: Box<Window>, text_len: usize) {
    let may_have_grown = window.is_due_for_measuring(text_len);
    if let Ok(Some(of_inner_query)) = OWN.try_with(|own| own.replace(Some(window))) {
        put_idle(of_inner_query);
    } else if may_have_grown {
        trim();
    }
}

#[inline(never)]
fn take_idle() -> Box<Window> {
    // The stack is gone while the thread ends, when a caller's destructor may still query.
    IDLE.try_with(|idle| idle.borrow_mut().pop()).ok().flatten().unwrap_or_default()
}

#[inline(never)]
fn put_idle(window: Box<Window>) {
    let _gone_with_the_thread = IDLE.try_with(|idle| idle.borrow_mut().push(window));
    trim();
}

/// Frees the windows that do not fit. The thread's own comes first, and then those that were used last.
#[inline(never)]
fn trim() {
    let mut room = RETAINED_BYTES;
    let mut fits = |window: &Window| {
        let left = room.checked_sub(size_of::<Window>() + window.heap_bytes());
        room = left.unwrap_or(room);
        left.is_some()
    };
    let _gone_with_the_thread = OWN.try_with(|own| own.set(own.take().filter(|window| fits(window))));
    let _gone_with_the_thread = IDLE.try_with(|idle| {
        let mut idle = idle.borrow_mut();
        idle.reverse();
        idle.retain(|window| fits(window));
        idle.truncate(RETAINED_WINDOWS);
        idle.reverse();
    });
}

/// A window for a text that comes in chunks. Its drop leaves it to the thread's next query.
pub(super) struct PooledWindow(Option<Box<Window>>);

impl PooledWindow {
    pub(super) fn take() -> Self {
        Self(Some(take_idle()))
    }
}

impl Deref for PooledWindow {
    type Target = Window;

    fn deref(&self) -> &Window {
        self.0.as_ref().expect("it is present until the drop")
    }
}

impl DerefMut for PooledWindow {
    fn deref_mut(&mut self) -> &mut Window {
        self.0.as_mut().expect("it is present until the drop")
    }
}

impl Drop for PooledWindow {
    fn drop(&mut self) {
        if let Some(window) = self.0.take() {
            put_idle(window);
        }
    }
}
