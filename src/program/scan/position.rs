//! Lines and columns.

use memchr::{memchr, memchr_iter, memrchr2};

#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    line_ends: u64,
    bytes_in_line: u64,
    /// An LF that comes next belongs to the line end that has been counted.
    after_cr: bool,
}

impl Position {
    /// Counts from 1.
    pub(super) fn line(self) -> u64 {
        self.line_ends + 1
    }

    /// Counts bytes from 1.
    pub(super) fn column(self) -> u64 {
        self.bytes_in_line + 1
    }

    pub(super) fn advance(&mut self, passed: &[u8]) {
        let Some(last) = memrchr2(b'\n', b'\r', passed) else {
            return self.advance_in_line(passed.len());
        };
        let mut ends = memchr_iter(b'\n', passed).count();
        if memchr(b'\r', passed).is_some() {
            ends += memchr_iter(b'\r', passed).filter(|&at| passed.get(at + 1) != Some(&b'\n')).count();
        }
        self.line_ends += ends as u64 - u64::from(self.after_cr && passed[0] == b'\n');
        self.bytes_in_line = (passed.len() - last - 1) as u64;
        self.after_cr = passed.ends_with(b"\r");
    }

    /// Passes bytes that hold no line end.
    #[inline]
    pub(super) fn advance_in_line(&mut self, bytes: usize) {
        self.bytes_in_line += bytes as u64;
        self.after_cr &= bytes == 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once_wherever_the_text_is_cut() {
        let text = b"a\r\nb\rc\n\r\n\r\rxy";
        for cut in 0..=text.len() {
            let mut position = Position::default();
            position.advance(&text[..cut]);
            position.advance(&text[cut..]);
            assert_eq!((position.line(), position.column()), (7, 3), "cut at {cut}");
        }
    }
}
