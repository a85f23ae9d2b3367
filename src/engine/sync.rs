//! The types through which a writer publishes to readers. With `--cfg loom` they are a model checker's.

#[cfg(not(loom))]
pub(super) use {
    arc_swap::ArcSwap,
    parking_lot::{Mutex, MutexGuard},
    std::sync::atomic::{AtomicU32, AtomicU64},
};
#[cfg(loom)]
pub(super) use {
    loom::sync::MutexGuard,
    loom::sync::atomic::{AtomicU32, AtomicU64},
    modelled::{ArcSwap, Mutex},
};

#[cfg(loom)]
mod modelled {
    use std::sync::Arc;

    use loom::sync::RwLock;

    pub(crate) struct Mutex<T>(loom::sync::Mutex<T>);

    impl<T> Mutex<T> {
        pub(crate) fn new(value: T) -> Self {
            Self(loom::sync::Mutex::new(value))
        }

        pub(crate) fn lock(&self) -> loom::sync::MutexGuard<'_, T> {
            self.0.lock().expect("no holder panics")
        }
    }

    /// Gives what the real one promises: a load sees all that came before the store of its value.
    pub(crate) struct ArcSwap<T>(RwLock<Arc<T>>);

    impl<T> ArcSwap<T> {
        pub(crate) fn new(value: Arc<T>) -> Self {
            Self(RwLock::new(value))
        }

        pub(crate) fn load(&self) -> Arc<T> {
            Arc::clone(&self.0.read().expect("no holder panics"))
        }

        pub(crate) fn store(&self, value: Arc<T>) {
            *self.0.write().expect("no holder panics") = value;
        }
    }
}
