//! Tests of the public interface.

mod as_written;
mod cases;
#[path = "../model/compare.rs"]
mod compare;
mod concurrent;
mod crowded;
#[path = "../model/mod.rs"]
mod model;
mod options;
mod properties;
mod routes;
mod unicode;
#[path = "../model/written.rs"]
mod written;
