//! Tests of the public interface.

mod api;
mod as_written;
mod cases;
mod classes;
#[path = "../model/combinations.rs"]
mod combinations;
#[path = "../model/compare.rs"]
mod compare;
mod concurrent;
mod dense;
#[path = "../model/long_form.rs"]
mod long_form;
#[path = "../model/mod.rs"]
mod model;
mod options;
mod properties;
mod rewriter;
mod strategies;
mod unicode;
mod word_rules;
#[path = "../model/written.rs"]
mod written;
