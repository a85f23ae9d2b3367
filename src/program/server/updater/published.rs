//! What the updater writes and the connections read.

use std::time::Instant;

use arc_swap::ArcSwap;
use parking_lot::Mutex;

use crate::program::server::state::Catalog;
use crate::program::server::store::Health;

#[derive(Clone, Copy)]
pub(crate) struct Status {
    pub(crate) is_reachable: bool,
    /// The store refused the last commit, or left it in doubt.
    pub(crate) is_failing: bool,
    /// The server has everything that was committed before this.
    pub(crate) current_at: Instant,
    pub(crate) health: Health,
    pub(crate) reloads: u64,
    pub(crate) commits: u64,
    pub(crate) failed_commits: u64,
    pub(crate) changed_words: u64,
}

pub(crate) struct Published {
    /// Replaced as a whole, so a transaction shows in all of its dictionaries at once. Loading it writes
    /// no shared memory.
    pub(crate) catalog: ArcSwap<Catalog>,
    pub(super) status: Mutex<Status>,
}

impl Published {
    pub(super) fn new(catalog: Catalog, health: Health) -> Self {
        let status = Status {
            is_reachable: true,
            is_failing: false,
            current_at: Instant::now(),
            health,
            reloads: 0,
            commits: 0,
            failed_commits: 0,
            changed_words: 0,
        };
        Self { catalog: ArcSwap::from_pointee(catalog), status: Mutex::new(status) }
    }

    pub(crate) fn status(&self) -> Status {
        *self.status.lock()
    }
}
