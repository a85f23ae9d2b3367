//! Lines, columns and offsets.

use memchr::{memchr, memchr_iter, memrchr2};

use crate::Unit;

/// The size of a stretch of text. That of all the text before a byte is the byte's position.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    line_ends: u64,
    /// The bytes after the last line end.
    bytes_in_line: u64,
    /// The length, in the unit of the offsets that are printed.
    pub(super) units: u64,
    /// A CRLF that is cut in two counts once.
    starts_with_lf: bool,
    ends_with_cr: bool,
}

impl Extent {
    /// LF, CRLF and a lone CR all end a line.
    pub(super) fn of(text: &[u8], unit: Unit) -> Self {
        let units = unit.count(text) as u64;
        let Some(last) = memrchr2(b'\n', b'\r', text) else {
            return Self { bytes_in_line: text.len() as u64, units, ..Self::default() };
        };
        let mut line_ends = memchr_iter(b'\n', text).count();
        if memchr(b'\r', text).is_some() {
            line_ends += memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n')).count();
        }
        Self {
            line_ends: line_ends as u64,
            bytes_in_line: (text.len() - last - 1) as u64,
            units,
            starts_with_lf: text.starts_with(b"\n"),
            ends_with_cr: text.ends_with(b"\r"),
        }
    }

    /// Whole lines as grep counts them: only LF ends one.
    pub(super) fn of_lines(text: &[u8]) -> Self {
        Self {
            line_ends: memchr_iter(b'\n', text).count() as u64,
            units: text.len() as u64,
            ..Self::default()
        }
    }

    /// A byte-order mark, which counts in offsets but not in columns.
    pub(super) fn of_mark(mark: &[u8], unit: Unit) -> Self {
        Self { units: unit.count(mark) as u64, ..Self::default() }
    }

    fn is_empty(&self) -> bool {
        self.line_ends == 0 && self.bytes_in_line == 0
    }

    /// Appends the stretch that follows.
    pub(super) fn extend(&mut self, next: Self) {
        self.units += next.units;
        if next.is_empty() {
            return;
        }
        if self.is_empty() {
            self.starts_with_lf = next.starts_with_lf;
        }
        if next.line_ends > 0 {
            self.line_ends += next.line_ends - u64::from(self.ends_with_cr && next.starts_with_lf);
            self.bytes_in_line = 0;
        }
        self.bytes_in_line += next.bytes_in_line;
        self.ends_with_cr = next.ends_with_cr;
    }

    /// Appends bytes that hold no line end.
    #[inline]
    pub(super) fn extend_in_line(&mut self, bytes: usize) {
        self.bytes_in_line += bytes as u64;
        self.units += bytes as u64;
        self.ends_with_cr &= bytes == 0;
    }

    /// Counts from 1.
    pub(super) fn line(self) -> u64 {
        self.line_ends + 1
    }

    /// Counts bytes from 1.
    pub(super) fn column(self) -> u64 {
        self.bytes_in_line + 1
    }
}

/// The first offset from `at` on that is not inside a character. It is at most three bytes further.
pub(super) fn character_start(text: &[u8], at: usize) -> usize {
    at + text[at..].iter().take(3).take_while(|&&byte| byte & 0xC0 == 0x80).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once_wherever_the_text_is_cut() {
        let text = b"a\r\nb\rc\n\r\n\r\rxy";
        for first in 0..=text.len() {
            for second in first..=text.len() {
                let mut rest = Extent::of(&text[first..second], Unit::Bytes);
                rest.extend(Extent::of(&text[second..], Unit::Bytes));
                let mut whole = Extent::of(&text[..first], Unit::Bytes);
                whole.extend(rest);
                assert_eq!((whole.line(), whole.column(), whole.units), (7, 3, 13), "{first}, {second}");
            }
        }
    }
}
