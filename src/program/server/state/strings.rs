//! The arguments of a command, left in the bytes that they came in.

use std::io::Write;

use bytes::Bytes;

/// RESP bulk strings, one after the other. However many there are, they take no memory beyond the request.
#[derive(Clone, Default)]
pub(crate) struct Strings {
    encoded: Bytes,
    len: usize,
}

/// The first bulk string of `encoded`, and what follows it. `None` if something else comes first.
#[inline]
fn split_first(encoded: &[u8]) -> Option<(&[u8], &[u8])> {
    let mut rest = encoded.strip_prefix(b"$")?;
    let mut length = 0usize;
    while let [digit @ b'0'..=b'9', later @ ..] = rest {
        length = length.checked_mul(10)?.checked_add(usize::from(digit - b'0'))?;
        rest = later;
    }
    let (string, later) = rest.strip_prefix(b"\r\n")?.split_at_checked(length)?;
    Some((string, later.strip_prefix(b"\r\n")?))
}

impl Strings {
    /// `None` unless `encoded` holds bulk strings and nothing else.
    pub(crate) fn new(encoded: Bytes) -> Option<Self> {
        let (mut rest, mut len) = (&encoded[..], 0);
        while !rest.is_empty() {
            rest = split_first(rest)?.1;
            len += 1;
        }
        Some(Self { encoded, len })
    }

    pub(crate) fn copy_of(strings: &[impl AsRef<[u8]>]) -> Self {
        let mut encoded = Vec::new();
        for string in strings {
            write!(encoded, "${}\r\n", string.as_ref().len()).expect("a vector takes every write");
            encoded.extend_from_slice(string.as_ref());
            encoded.extend_from_slice(b"\r\n");
        }
        Self { encoded: encoded.into(), len: strings.len() }
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    pub(crate) fn encoded_bytes(&self) -> usize {
        self.encoded.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.encoded[..];
        std::iter::from_fn(move || {
            let string;
            (string, rest) = split_first(rest)?;
            Some(string)
        })
    }

    pub(crate) fn pop_front(&mut self) -> Option<Bytes> {
        let (first, rest) = split_first(&self.encoded)?;
        let first = self.encoded.slice_ref(first);
        self.encoded = self.encoded.slice_ref(rest);
        self.len -= 1;
        Some(first)
    }
}
