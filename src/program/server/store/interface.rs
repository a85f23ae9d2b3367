//! What the updater needs of a store.

use std::sync::Arc;

use crate::program::server::state::{Catalog, Change};

/// Tells the updater, from any thread, that the store may have unseen commits.
pub(crate) type Wake = Arc<dyn Fn() + Send + Sync>;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Intent {
    Read,
    /// No one else commits from the last unseen commit until [`Store::commit`] or [`Store::release`].
    Write,
}

/// What was committed that the server does not have yet.
pub(crate) enum Unseen {
    /// Nothing more: the server has everything.
    None,
    /// Whole commits, in order. They are the last ones if `is_all`.
    Changes { changes: Vec<Change>, is_all: bool },
    /// No changes lead from the server's state to the store's, so here is all of it.
    #[cfg_attr(not(feature = "postgres"), expect(dead_code, reason = "no one else writes a folder"))]
    Everything(Catalog),
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("nothing was changed: {0:#}")]
    Unchanged(anyhow::Error),
    #[error("nothing was changed: {0}")]
    NoRoom(#[from] crate::Error),
    /// If it was committed, it comes back from [`Store::fetch`].
    #[error("the outcome is unknown, so the update may or may not take effect: {0:#}")]
    Unknown(anyhow::Error),
}

/// The store is well, but another writer has held the write lock for too long to wait.
#[derive(Debug, thiserror::Error)]
#[error("another server is in a long commit; try again")]
pub(crate) struct Busy;

/// For `INFO`.
#[derive(Clone, Copy, Default)]
pub(crate) struct Health {
    /// The commits that the store has handed over or taken.
    pub(crate) version: u64,
    /// The newest commit that it has heard of.
    pub(crate) newest_version: u64,
    /// Its size on disk.
    pub(crate) bytes: u64,
}

pub(crate) trait Store: Send {
    /// Hands over each commit once. [`Intent::Write`] is granted with the last of them.
    fn fetch(&mut self, intent: Intent) -> anyhow::Result<Unseen>;

    /// Makes `changes` durable, all or none.
    fn commit(&mut self, changes: &[Change]) -> Result<(), Failure>;

    /// In place of a commit, for updates that change nothing: makes sure that the state which they were
    /// judged by is durable.
    fn confirm(&mut self) -> Result<(), Failure> {
        Ok(())
    }

    /// Gives up the write lock, if it is held.
    fn release(&mut self) {}

    /// Upkeep, about twice a second.
    fn maintain(&mut self) {}

    fn health(&self) -> Health;

    fn close(self: Box<Self>) -> anyhow::Result<()>;
}
