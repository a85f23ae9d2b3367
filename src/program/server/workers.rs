//! The threads of the connections.
//!
//! Each has a runtime of its own, and a connection stays on one. Threads that shared a runtime would wake
//! each other to steal work, which costs more than a short query.

use std::num::NonZeroUsize;

use anyhow::Context;
use tokio::runtime::{Builder, Runtime};

/// For each worker, the threads that may decode large requests at once.
const DECODERS: usize = 4;

pub(super) struct Workers(Vec<Runtime>);

impl Workers {
    pub(super) fn new(threads: NonZeroUsize) -> anyhow::Result<Self> {
        let mut builder = Builder::new_multi_thread();
        builder.worker_threads(1).max_blocking_threads(DECODERS).thread_name("connections").enable_all();
        let runtimes: Result<_, _> = (0..threads.get()).map(|_| builder.build()).collect();
        Ok(Self(runtimes.context("cannot start the worker threads")?))
    }

    /// Runs `connection` on the thread that has the fewest.
    pub(super) fn spawn(&self, connection: impl Future<Output = ()> + Send + 'static) {
        if let Some(runtime) = self.0.iter().min_by_key(|runtime| runtime.metrics().num_alive_tasks()) {
            runtime.spawn(connection);
        }
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        self.0.drain(..).for_each(Runtime::shutdown_background);
    }
}
