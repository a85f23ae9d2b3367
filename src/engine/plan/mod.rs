//! Chooses a generation's strategy and prefilters by a cost model. A plan affects speed, never an answer.

mod layout;
mod levels;
mod passes;
mod prefixes;
mod sample;
mod settings;

pub(crate) use layout::Plan;
pub(crate) use passes::PassPlan;
pub(crate) use sample::{SAMPLED_WORDS, Sample};
pub use settings::Engine;
pub(crate) use settings::{Settings, Traffic};
