//! Turns UTF-16 and legacy encodings into UTF-8, as the bytes arrive.

use std::io;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use crate::dictionary::incomplete_tail;

const RAW_BYTES: usize = 64 << 10;
const MARKS: [&[u8]; 3] = [b"\xEF\xBB\xBF", b"\xFF\xFE", b"\xFE\xFF"];
const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

/// Whether more bytes could make a byte-order mark of `head`.
pub(super) fn may_become_mark(head: &[u8]) -> bool {
    MARKS.iter().any(|mark| mark.len() > head.len() && mark.starts_with(head))
}

/// The encoding that a byte-order mark names, and the mark's length.
pub(super) fn find_mark(head: &[u8]) -> io::Result<Option<(&'static Encoding, usize)>> {
    if UTF_32_MARKS.iter().any(|mark| head.starts_with(mark)) {
        return Err(io::Error::new(
            io::ErrorKind::InvalidData,
            "it is UTF-32; convert it to UTF-8 or UTF-16",
        ));
    }
    Ok(Encoding::for_bom(head))
}

pub(super) struct Decoder {
    inner: encoding_rs::Decoder,
    raw: Vec<u8>,
    text: Vec<u8>,
    /// How much of `text` has been read.
    taken: usize,
    /// The file offset of the next raw byte.
    position: u64,
    /// The file offset of each decoded byte's character, and then of the next character.
    offsets: Option<Vec<u64>>,
    ended: bool,
    /// Only the first sign of a wrong encoding is worth a warning.
    warning: Option<String>,
    has_warned: bool,
    pub(super) has_lost_bytes: bool,
    is_ascii_so_far: bool,
}

impl Decoder {
    /// `first` holds the bytes already read, from the file offset `position`.
    pub(super) fn new(encoding: &'static Encoding, first: &[u8], position: u64, keeps_offsets: bool) -> Self {
        let mut decoder = Self {
            inner: encoding.new_decoder_without_bom_handling(),
            raw: vec![0; RAW_BYTES],
            text: Vec::new(),
            taken: 0,
            position,
            offsets: keeps_offsets.then(|| vec![position]),
            ended: false,
            warning: None,
            has_warned: false,
            has_lost_bytes: false,
            is_ascii_so_far: true,
        };
        decoder.decode(first);
        decoder
    }

    pub(super) fn encoding(&self) -> &'static Encoding {
        self.inner.encoding()
    }

    fn is_utf_16(&self) -> bool {
        [UTF_16LE, UTF_16BE].contains(&self.encoding())
    }

    pub(super) fn has_text(&self) -> bool {
        self.taken < self.text.len()
    }

    pub(super) fn take_warning(&mut self) -> Option<String> {
        self.warning.take()
    }

    fn warn(&mut self, warning: impl FnOnce(&str) -> String) {
        if !std::mem::replace(&mut self.has_warned, true) {
            self.warning = Some(warning(self.encoding().name()));
        }
    }

    pub(super) fn offsets(&mut self) -> Option<&mut Vec<u64>> {
        self.offsets.as_mut()
    }

    pub(super) fn read(
        &mut self,
        into: &mut [u8],
        mut read_raw: impl FnMut(&mut [u8]) -> io::Result<usize>,
    ) -> io::Result<usize> {
        while !self.has_text() && !self.ended {
            let len = read_raw(&mut self.raw)?;
            let raw = std::mem::take(&mut self.raw);
            self.text.clear();
            (self.taken, self.ended) = (0, len == 0);
            self.decode(&raw[..len]);
            self.raw = raw;
        }
        let len = into.len().min(self.text.len() - self.taken);
        into[..len].copy_from_slice(&self.text[self.taken..][..len]);
        self.taken += len;
        Ok(len)
    }

    fn decode(&mut self, raw: &[u8]) {
        let whole = &raw[..raw.len() - incomplete_tail(raw)];
        if self.is_ascii_so_far && !whole.is_ascii() {
            self.is_ascii_so_far = false;
            // Legacy text is almost never valid UTF-8, and most legacy encodings accept any bytes.
            if self.encoding().is_ascii_compatible() && str::from_utf8(whole).is_ok() {
                self.warn(|encoding| format!("looks like UTF-8, but is read as {encoding}"));
            }
        }
        if self.position == 0 && self.is_utf_16() && is_plain_utf_8(whole) {
            self.warn(|encoding| format!("looks like UTF-8, but is read as {encoding}"));
        }
        if self.offsets.is_none() || raw.is_empty() {
            return self.decode_at_once(raw);
        }
        // Only a byte at a time shows where each character ends.
        raw.chunks(1).for_each(|byte| self.decode_at_once(byte));
    }

    fn decode_at_once(&mut self, raw: &[u8]) {
        let start = self.text.len();
        self.text.resize(start + self.inner.max_utf8_buffer_length(raw.len()).expect("a small input"), 0);
        let (_, _, written, replaced) = self.inner.decode_to_utf8(raw, &mut self.text[start..], self.ended);
        self.text.truncate(start + written);
        if replaced {
            self.has_lost_bytes = true;
            self.warn(|encoding| format!("has bytes that are not {encoding}; they are read as U+FFFD"));
        }
        self.position += raw.len() as u64;

        let unit = if self.is_utf_16() { 2 } else { 1 };
        if let (Some(offsets), true) = (&mut self.offsets, written > 0) {
            let first = offsets.pop().expect("the next character's offset");
            // A broken character shows only with the unit after it, which may be a character itself.
            let broken = if replaced { char::REPLACEMENT_CHARACTER.len_utf8() } else { written };
            offsets.extend(
                (0..written).map(|at| if at < broken { first } else { first.max(self.position - unit) }),
            );
            offsets.push(self.position);
        }
    }
}

/// Nearly any bytes decode as UTF-16, but real UTF-16 has NULs or other control bytes, or is not UTF-8.
fn is_plain_utf_8(raw: &[u8]) -> bool {
    let is_control = |byte: &u8| byte.is_ascii_control() && !byte.is_ascii_whitespace();
    raw.len() >= 2 && str::from_utf8(raw).is_ok() && !raw.iter().any(is_control)
}
