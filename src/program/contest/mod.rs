//! The contest kit: workloads with their answers, and a harness that checks any program against them.

pub(crate) mod generate;
#[cfg(unix)]
pub(crate) mod grade;
