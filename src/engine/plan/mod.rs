//! Chooses a generation's strategy and prefilters by a cost model. A plan affects speed, never an answer.

mod hit_rates;
mod layout;
mod levels;
mod passes;
mod paths;
mod prefixes;
mod sample;
mod settings;
pub(crate) mod tuning;

pub(crate) use layout::{Plan, TableStrategy};
pub(crate) use passes::PassPlan;
pub(crate) use paths::Path;
#[cfg(test)]
pub(crate) use paths::trace;
pub(crate) use sample::Sample;
pub use settings::Engine;
pub(crate) use settings::{Settings, Traffic};
