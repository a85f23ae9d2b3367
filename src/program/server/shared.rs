//! What all connections share.

use std::sync::Arc;
use std::time::Instant;

use super::clients::Clients;
use super::listing::Bookmarks;
use super::pool::Pool;
use super::settings::Settings;
use super::tally::Tally;
use super::updater::{Inbox, Published};

pub(super) struct Server {
    pub(super) settings: Settings,
    pub(super) published: Arc<Published>,
    pub(super) inbox: Inbox,
    pub(super) clients: Arc<Clients>,
    pub(super) pool: Pool,
    pub(super) bookmarks: Bookmarks,
    pub(super) commands: Tally,
    pub(super) queries: Tally,
    pub(super) started: Instant,
}

impl Server {
    pub(super) fn new(
        settings: Settings,
        published: Arc<Published>,
        inbox: Inbox,
    ) -> anyhow::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            clients: Clients::new(settings.limits.buffer_bytes),
            pool: Pool::new(settings.threads)?,
            settings,
            published,
            inbox,
            bookmarks: Bookmarks::default(),
            commands: Tally::default(),
            queries: Tally::default(),
            started: Instant::now(),
        }))
    }

    /// Whether other servers change the dictionaries too.
    pub(super) fn has_peers(&self) -> bool {
        self.settings.place.as_ref().is_some_and(|place| place.is_shared())
    }
}
