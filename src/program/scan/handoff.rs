//! Hands a value from each chunk of a file to the next, across threads.

use crossbeam_channel::{Receiver, Sender, bounded};

/// One chunk's part. By default the chunk starts from the default value, and no other waits for it.
#[derive(Default)]
pub(super) struct Handoff<T> {
    from_previous: Option<Receiver<T>>,
    to_next: Option<Sender<T>>,
}

impl<T: Default> Handoff<T> {
    /// Returns the part of a chunk, and leaves that of the next in its place.
    pub(super) fn split_off(&mut self, is_handed_on: bool) -> Self {
        let (to_next, next_from) = is_handed_on.then(|| bounded(1)).unzip();
        Self { from_previous: std::mem::replace(&mut self.from_previous, next_from), to_next }
    }

    /// Waits for the previous chunk, which has started already.
    pub(super) fn receive(&self) -> T {
        self.from_previous.as_ref().and_then(|previous| previous.recv().ok()).unwrap_or_default()
    }

    pub(super) fn has_next(&self) -> bool {
        self.to_next.is_some()
    }

    pub(super) fn hand_on(&self, value: T) {
        if let Some(next) = &self.to_next {
            // The next chunk never comes if the scan of this file has stopped.
            let _ = next.send(value);
        }
    }
}
