//! Where the engine's arrays lie, and how they reach the cache.

mod compact;
mod layout;
mod prefetch;
#[cfg_attr(loom, path = "modelled.rs")]
mod zeroed;

pub(super) use compact::{compact, retain, retain_prefetched};
pub(super) use layout::{Bucket, capacity_bytes};
pub(super) use prefetch::prefetch;
pub(crate) use zeroed::Zeroed;
