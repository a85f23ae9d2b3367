//! The `wordsieve` program. Each module depends only on those before it.

mod input;
mod pipeline;

mod stream;

mod contest;
mod scan;
#[cfg(all(feature = "server", unix))]
mod server;

pub mod cli;
#[cfg(all(fuzzing, feature = "server", unix))]
pub mod fuzzing;
