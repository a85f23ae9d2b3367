//! Why a pipeline ends before its input does.

use std::io;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("cannot write the output")]
    Write(#[source] io::Error),
    #[error("cannot start a worker thread")]
    Spawn(#[source] io::Error),
    #[error("a worker thread panicked, which is a fault in wordsieve")]
    Panic,
    /// A task has settled the outcome.
    #[error("stopped early")]
    Stopped,
}
