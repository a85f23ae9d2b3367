//! What all connections share.

use std::sync::Arc;
use std::time::Instant;

use super::clients::Clients;
use super::counter::ShardedCounter;
use super::listing::Bookmarks;
use super::pool::Pool;
use super::settings::Settings;
use super::slow_log::SlowLog;
use super::updater::{Published, UpdateSender};

pub(super) struct Server {
    pub(super) settings: Settings,
    pub(super) published: Arc<Published>,
    pub(super) updates: UpdateSender,
    pub(super) clients: Arc<Clients>,
    pub(super) pool: Pool,
    pub(super) bookmarks: Bookmarks,
    pub(super) slow_log: SlowLog,
    pub(super) commands: ShardedCounter,
    pub(super) queries: ShardedCounter,
    pub(super) started: Instant,
}

impl Server {
    pub(super) fn new(
        settings: Settings,
        published: Arc<Published>,
        updates: UpdateSender,
    ) -> anyhow::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            clients: Clients::new(settings.limits.buffer_bytes),
            pool: Pool::new(settings.threads)?,
            slow_log: SlowLog::new(settings.limits.slow_command),
            settings,
            published,
            updates,
            bookmarks: Bookmarks::default(),
            commands: ShardedCounter::default(),
            queries: ShardedCounter::default(),
            started: Instant::now(),
        }))
    }

    /// Whether other servers change the dictionaries too.
    pub(super) fn has_peers(&self) -> bool {
        self.settings.store.as_ref().is_some_and(|place| place.is_shared())
    }
}
