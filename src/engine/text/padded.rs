//! Slices for wide loads, which may reach past the end of a text.

/// With this many readable bytes behind a text, every load is made in place.
pub(crate) const PADDING: usize = 128;
/// The longest prefix of a word that is hashed.
pub(crate) const KEY_BYTES: usize = 16;

/// A text or a word, and whatever may be read behind it. Those bytes never affect a result, and a load
/// that passes them gets zeros by a slower way.
#[derive(Clone, Copy)]
pub(crate) struct Padded<'a> {
    readable: &'a [u8],
    len: usize,
}

impl<'a> Padded<'a> {
    /// The first `len` bytes of `readable`.
    #[inline]
    pub(crate) fn new(readable: &'a [u8], len: usize) -> Self {
        assert!(len <= readable.len());
        Self { readable, len }
    }

    /// A slice with nothing behind it.
    #[inline]
    pub(crate) fn bare(bytes: &'a [u8]) -> Self {
        Self { readable: bytes, len: bytes.len() }
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.readable[..self.len]
    }

    #[inline]
    pub(crate) fn has_padding(self) -> bool {
        self.readable.len() >= self.len + PADDING
    }

    /// The bytes from `start` on.
    #[inline]
    pub(crate) fn skip(self, start: usize) -> Self {
        assert!(start <= self.len);
        Self { readable: &self.readable[start..], len: self.len - start }
    }

    /// The first `len` bytes.
    #[inline]
    pub(crate) fn take(self, len: usize) -> Self {
        Self::new(self.readable, len)
    }

    /// The text and what may be read behind it.
    #[inline(always)]
    pub(crate) fn readable(self) -> &'a [u8] {
        self.readable
    }

    /// `N` bytes from `at`.
    #[inline(always)]
    pub(crate) fn load<const N: usize>(self, at: usize) -> [u8; N] {
        // Offsets are far below the limit, and an addition that may wrap would cost a second check.
        let at = at & (usize::MAX >> 1);
        match self.readable.get(at..at + N) {
            Some(bytes) => bytes.try_into().expect("the range has N bytes"),
            None => load_near_end(self.readable, at),
        }
    }

    #[inline(always)]
    pub(crate) fn byte(self, at: usize) -> u8 {
        self.readable.get(at).copied().unwrap_or(0)
    }

    /// Eight bytes from `at`, the first in the lowest bits.
    #[inline(always)]
    pub(crate) fn unit(self, at: usize) -> u64 {
        let at = at & (usize::MAX >> 1);
        match self.readable.get(at..at + 8) {
            Some(bytes) => u64::from_le_bytes(bytes.try_into().expect("eight bytes")),
            None => key_near_end(self.readable, at) as u64,
        }
    }

    /// Two units from `at`.
    #[inline(always)]
    pub(crate) fn key(self, at: usize) -> [u64; 2] {
        let at = at & (usize::MAX >> 1);
        let key = match self.readable.get(at..at + KEY_BYTES) {
            Some(bytes) => u128::from_le_bytes(bytes.try_into().expect("a key")),
            None => key_near_end(self.readable, at),
        };
        [key as u64, (key >> 64) as u64]
    }
}

#[cold]
fn load_near_end<const N: usize>(readable: &[u8], at: usize) -> [u8; N] {
    let rest = readable.get(at..).unwrap_or_default();
    let mut bytes = [0; N];
    bytes[..rest.len()].copy_from_slice(rest);
    bytes
}

/// Returns its result in registers, so that the callers' usual way need not go through memory.
#[cold]
#[inline(never)]
fn key_near_end(readable: &[u8], at: usize) -> u128 {
    let Some(last) = readable.last_chunk::<KEY_BYTES>() else {
        return u128::from_le_bytes(load_near_end(readable, at));
    };
    match readable.len().saturating_sub(at).min(KEY_BYTES) {
        0 => 0,
        rest => u128::from_le_bytes(*last) >> (8 * (KEY_BYTES - rest)),
    }
}

/// Keeps the first bytes of a key and clears the rest.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeyMask(pub(crate) [u64; 2]);

impl KeyMask {
    const BY_LENGTH: [Self; KEY_BYTES + 1] = {
        let mut masks = [Self([0; 2]); KEY_BYTES + 1];
        let mut length = 1;
        while length <= KEY_BYTES {
            let mask = u128::MAX >> (8 * (KEY_BYTES - length));
            masks[length] = Self([mask as u64, (mask >> 64) as u64]);
            length += 1;
        }
        masks
    };

    #[inline(always)]
    pub(crate) fn first(bytes: usize) -> Self {
        Self::BY_LENGTH[bytes.min(KEY_BYTES)]
    }

    #[inline(always)]
    pub(crate) fn apply(self, key: [u64; 2]) -> [u64; 2] {
        [key[0] & self.0[0], key[1] & self.0[1]]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn loads_past_the_readable_bytes_get_zeros() {
        for len in 0..40 {
            let bytes: Vec<u8> = (1..=len).collect();
            let with_zeros = [&bytes[..], &[0; PADDING]].concat();
            let bare = Padded::bare(&bytes);
            let padded = Padded::new(&with_zeros, bytes.len());
            for at in 0..60 {
                assert_eq!(bare.key(at), padded.key(at));
                assert_eq!(bare.unit(at), padded.unit(at));
                assert_eq!(bare.load::<32>(at), padded.load::<32>(at));
            }
        }
    }
}
