//! Slices with spare bytes behind them, so that wide loads need no special case at the end.

/// The spare bytes behind every [`Padded`]. Their values never affect a result.
pub(crate) const PADDING: usize = 128;
/// The longest prefix of a word that is hashed.
pub(crate) const KEY_BYTES: usize = 16;

/// A text or a word, followed in memory by at least [`PADDING`] readable bytes.
#[derive(Clone, Copy)]
pub(crate) struct Padded<'a> {
    with_padding: &'a [u8],
}

impl<'a> Padded<'a> {
    /// The first `len` bytes of `buffer`.
    #[inline]
    pub(crate) fn new(buffer: &'a [u8], len: usize) -> Self {
        Self { with_padding: &buffer[..len + PADDING] }
    }

    /// Runs `body` on the content of `buffer`, which is padded meanwhile.
    pub(crate) fn scope<R>(buffer: &mut Vec<u8>, body: impl FnOnce(Padded<'_>) -> R) -> R {
        let len = buffer.len();
        buffer.extend_from_slice(&[0; PADDING]);
        let result = body(Padded::new(buffer, len));
        buffer.truncate(len);
        result
    }

    #[inline]
    pub(crate) fn len(self) -> usize {
        self.with_padding.len() - PADDING
    }

    #[inline]
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.with_padding[..self.len()]
    }

    #[inline]
    pub(crate) fn with_padding(self) -> &'a [u8] {
        self.with_padding
    }

    /// The bytes from `start` on.
    #[inline]
    pub(crate) fn skip(self, start: usize) -> Self {
        assert!(start <= self.len());
        Self { with_padding: &self.with_padding[start..] }
    }

    /// Eight bytes from `at`, the first in the lowest bits.
    #[inline(always)]
    pub(crate) fn unit(self, at: usize) -> u64 {
        u64::from_le_bytes(self.with_padding[at..at + 8].try_into().expect("eight bytes"))
    }

    /// Two units from `at`.
    #[inline(always)]
    pub(crate) fn key(self, at: usize) -> [u64; 2] {
        let key = u128::from_le_bytes(self.with_padding[at..at + KEY_BYTES].try_into().expect("a key"));
        [key as u64, (key >> 64) as u64]
    }
}

/// Keeps the first bytes of a key and clears the rest.
#[derive(Clone, Copy)]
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
