//! Tests of the public interface.

mod cases;
mod concurrent;
#[path = "../model/mod.rs"]
mod model;
mod properties;
