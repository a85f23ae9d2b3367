//! Checks one line of JSON (RFC 8259), and decodes its string values.
//!
//! `serde_json` does not say where a value or an escape stands in its input, which offsets and rewriting need.

use wide::u8x16;

use super::{Anchor, Values};
use crate::program::input::UTF_8_MARK;

/// Why a line is not JSON.
pub(super) type Fault = &'static str;

#[derive(Clone, Copy)]
enum Container {
    Object,
    Array,
}

pub(super) struct Parser<'a> {
    text: &'a [u8],
    pub(super) at: usize,
    fields: &'a [String],
    pub(super) values: Values,
    /// On the heap, so that no nesting can overflow the stack.
    containers: Vec<Container>,
    /// While inside a field that is searched: the depth of its object.
    field_depth: Option<usize>,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a [u8], at: usize, fields: &'a [String], values: Values) -> Self {
        Self { text, at, fields, values, containers: Vec::new(), field_depth: None }
    }

    /// Reads up to the line's end, or up to the fault. A blank line is none.
    pub(super) fn line(&mut self) -> Result<(), Fault> {
        self.containers.clear();
        self.field_depth = None;
        // Files that were joined with `cat` have marks in the middle.
        if self.text[self.at..].starts_with(UTF_8_MARK) {
            self.at += UTF_8_MARK.len();
        }
        if self.next_token() == b'\n' {
            return Ok(());
        }
        loop {
            self.descend_to_value_end()?;
            if !self.ascend_to_next_value()? {
                return Ok(());
            }
        }
    }

    /// Opens containers until a string, a scalar or an empty container has been read.
    #[inline]
    fn descend_to_value_end(&mut self) -> Result<(), Fault> {
        loop {
            let (container, close) = match self.next_token() {
                b'"' => return self.string_value(),
                b'{' => (Container::Object, b'}'),
                b'[' => (Container::Array, b']'),
                _ => return self.scalar(),
            };
            self.at += 1;
            if self.next_token() == close {
                self.at += 1;
                return Ok(());
            }
            self.containers.push(container);
            if matches!(container, Container::Object) {
                self.key()?;
            }
        }
    }

    /// Closes containers. Returns whether another value follows.
    #[inline]
    fn ascend_to_next_value(&mut self) -> Result<bool, Fault> {
        loop {
            if self.field_depth == Some(self.containers.len()) {
                self.field_depth = None;
            }
            match (self.containers.last().copied(), self.next_token()) {
                (None, b'\n') => return Ok(false),
                (None, _) => return Err("something follows the value"),
                (Some(Container::Object), b'}') | (Some(Container::Array), b']') => {
                    self.at += 1;
                    self.containers.pop();
                }
                (Some(container), b',') => {
                    self.at += 1;
                    if matches!(container, Container::Object) {
                        self.key()?;
                    }
                    return Ok(true);
                }
                (Some(_), _) => return Err("a comma or a closing bracket is missing"),
            }
        }
    }

    /// The end of the text is a line end too.
    #[inline]
    fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(b'\n')
    }

    /// Passes over white space, and gives the byte after it.
    #[inline]
    fn next_token(&mut self) -> u8 {
        while matches!(self.peek(), b' ' | b'\t' | b'\r') {
            self.at += 1;
        }
        self.peek()
    }

    #[inline]
    fn key(&mut self) -> Result<(), Fault> {
        if self.next_token() != b'"' {
            return Err("a name in quotes is missing");
        }
        if self.fields.is_empty() {
            self.skip_string()?;
        } else {
            self.match_field()?;
        }
        if self.next_token() != b':' {
            return Err("a colon is missing");
        }
        self.at += 1;
        Ok(())
    }

    fn match_field(&mut self) -> Result<(), Fault> {
        let before = self.values.checkpoint();
        self.decode_string()?;
        let name = &self.values.text[before.text..];
        if let Some(index) = self.fields.iter().position(|field| field.as_bytes() == name) {
            self.values.seen_fields[index] = true;
            self.field_depth.get_or_insert(self.containers.len());
        }
        self.values.roll_back(before);
        Ok(())
    }

    #[inline]
    fn string_value(&mut self) -> Result<(), Fault> {
        if !self.fields.is_empty() && self.field_depth.is_none() {
            return self.skip_string();
        }
        self.decode_string()?;
        self.values.text.push(Values::SEPARATOR);
        Ok(())
    }

    #[inline]
    fn skip_string(&mut self) -> Result<(), Fault> {
        self.at += 1;
        loop {
            self.at = end_of_plain_run(self.text, self.at);
            if self.escape_or_end()?.is_none() {
                return Ok(());
            }
        }
    }

    #[inline]
    fn decode_string(&mut self) -> Result<(), Fault> {
        self.at += 1;
        loop {
            let start = self.at;
            self.values.anchors.push(Anchor { decoded: self.values.text.len(), written: start });
            self.at = end_of_plain_run(self.text, start);
            self.values.text.extend_from_slice(&self.text[start..self.at]);
            match self.escape_or_end()? {
                None => return Ok(()),
                Some(c) if c.is_ascii() => self.values.text.push(c as u8),
                Some(c) => self.values.text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
    }

    /// Reads what ends a plain run: an escape, or else the closing quote.
    #[inline]
    fn escape_or_end(&mut self) -> Result<Option<char>, Fault> {
        match self.peek() {
            b'"' => {
                self.at += 1;
                Ok(None)
            }
            b'\\' => {
                let (c, len) = read_escape(&self.text[self.at..]).ok_or("an escape is unknown")?;
                self.at += len;
                Ok(Some(c))
            }
            b'\n' => Err("a string is not closed"),
            _ => Err("a string holds a control character"),
        }
    }

    fn scalar(&mut self) -> Result<(), Fault> {
        for literal in ["true", "false", "null"] {
            if self.text[self.at..].starts_with(literal.as_bytes()) {
                self.at += literal.len();
                return Ok(());
            }
        }
        self.skip_one_of(b"-");
        if !self.skip_one_of(b"0") {
            self.digits().map_err(|_| "a value is missing")?;
        }
        if self.skip_one_of(b".") {
            self.digits()?;
        }
        if self.skip_one_of(b"eE") {
            self.skip_one_of(b"+-");
            self.digits()?;
        }
        Ok(())
    }

    #[inline]
    fn skip_one_of(&mut self, bytes: &[u8]) -> bool {
        let is_there = bytes.contains(&self.peek());
        self.at += usize::from(is_there);
        is_there
    }

    fn digits(&mut self) -> Result<(), Fault> {
        let start = self.at;
        while self.peek().is_ascii_digit() {
            self.at += 1;
        }
        if self.at > start { Ok(()) } else { Err("a number is cut short") }
    }
}

/// The first quote, backslash or control character from `at` on, or else the end of the text.
#[inline]
fn end_of_plain_run(text: &[u8], mut at: usize) -> usize {
    while let Some(&bytes) = text[at..].first_chunk::<16>() {
        let bytes = u8x16::from(bytes);
        let is_control = bytes.min(u8x16::splat(0x1F)).simd_eq(bytes);
        let ends = is_control | bytes.simd_eq(u8x16::splat(b'"')) | bytes.simd_eq(u8x16::splat(b'\\'));
        match ends.to_bitmask() {
            0 => at += 16,
            mask => return at + mask.trailing_zeros() as usize,
        }
    }
    at + text[at..].iter().take_while(|&&byte| !matches!(byte, b'"' | b'\\' | 0..=0x1F)).count()
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
#[inline]
pub(super) fn read_escape(text: &[u8]) -> Option<(char, usize)> {
    let c = match *text.get(1)? {
        b'n' => '\n',
        b't' => '\t',
        b'r' => '\r',
        b'b' => '\x08',
        b'f' => '\x0C',
        same @ (b'"' | b'\\' | b'/') => char::from(same),
        _ => return read_unicode_escape(text),
    };
    Some((c, 2))
}

/// Half a surrogate pair is valid JSON, and is read as U+FFFD.
fn read_unicode_escape(text: &[u8]) -> Option<(char, usize)> {
    const LEN: usize = 6;
    let first = code_unit(text)?;
    if let Some(c) = char::from_u32(first.into()) {
        return Some((c, LEN));
    }
    let pair = code_unit(&text[LEN..]).and_then(|second| char::decode_utf16([first, second]).next()?.ok());
    Some(pair.map_or((char::REPLACEMENT_CHARACTER, LEN), |c| (c, 2 * LEN)))
}

fn code_unit(text: &[u8]) -> Option<u16> {
    let mut unit = 0;
    for &digit in text.strip_prefix(b"\\u")?.first_chunk::<4>()? {
        unit = 16 * unit + char::from(digit).to_digit(16)? as u16;
    }
    Some(unit)
}
