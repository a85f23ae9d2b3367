//! Runs a program on a workload over pipes, checks its answers and times it.

mod answers;
mod difference;
mod pipe;
mod program;
mod run;
mod script;
mod summary;

pub(crate) use run::{Rules, run};
pub(crate) use script::{Files, Script};
pub(crate) use summary::Summary;
