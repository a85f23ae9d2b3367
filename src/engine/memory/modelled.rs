//! Zeroed arrays for the model checker, whose atomics cannot be made from zero bytes.

use std::ops::{Deref, DerefMut};

use super::layout::Bucket;
use crate::Error;
use crate::engine::sync;

pub(crate) trait Plain {
    fn zero() -> Self;
}

macro_rules! zero_by_default {
    ($($plain:ty),*) => {$(
        impl Plain for $plain {
            fn zero() -> Self {
                Self::default()
            }
        }
    )*};
}
zero_by_default!(
    u8,
    u64,
    std::sync::atomic::AtomicU32,
    std::sync::atomic::AtomicU64,
    sync::AtomicU32,
    sync::AtomicU64
);

impl<T: Plain, const N: usize> Plain for [T; N] {
    fn zero() -> Self {
        std::array::from_fn(|_| T::zero())
    }
}

impl Plain for Bucket {
    fn zero() -> Self {
        Self { tags: Plain::zero(), cells: Plain::zero() }
    }
}

#[derive(Default)]
pub(crate) struct Zeroed<T>(Vec<T>);

impl<T: Plain> Zeroed<T> {
    pub(crate) fn new(len: usize) -> Result<Self, Error> {
        Ok(Self((0..len).map(|_| T::zero()).collect()))
    }

    pub(crate) fn reserve(len: usize, _expected: usize) -> Result<Self, Error> {
        Self::new(len)
    }

    pub(crate) fn heap_bytes(&self, _used: usize) -> usize {
        size_of_val(&*self.0)
    }
}

impl<T> Deref for Zeroed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for Zeroed<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}
