//! Checks one line of JSON (RFC 8259), and decodes its string values.
//!
//! `serde_json` does not say where a value or an escape stands in its input, which offsets and rewriting need.

use super::Values;
use super::strings::{decode_string, skip_string};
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

    /// Reads up to the line's end, or to some place before a fault. A blank line is no fault.
    pub(super) fn line(&mut self) -> Result<(), Fault> {
        self.containers.clear();
        self.field_depth = None;
        // Files that were joined with `cat` have marks in the middle.
        if self.peek() == UTF_8_MARK[0] && self.text[self.at..].starts_with(UTF_8_MARK) {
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
    #[inline(always)]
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
    #[inline(always)]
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
    #[inline(always)]
    fn peek(&self) -> u8 {
        self.text.get(self.at).copied().unwrap_or(b'\n')
    }

    /// Passes over white space, and gives the byte after it.
    #[inline(always)]
    fn next_token(&mut self) -> u8 {
        while matches!(self.peek(), b' ' | b'\t' | b'\r') {
            self.at += 1;
        }
        self.peek()
    }

    #[inline(always)]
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
        let name = &self.values.text()[before.text..];
        if let Some(index) = self.fields.iter().position(|field| field.as_bytes() == name) {
            self.values.seen_fields[index] = true;
            self.field_depth.get_or_insert(self.containers.len());
        }
        self.values.roll_back(before);
        Ok(())
    }

    #[inline(always)]
    fn string_value(&mut self) -> Result<(), Fault> {
        if !self.fields.is_empty() && self.field_depth.is_none() {
            return self.skip_string();
        }
        self.decode_string()?;
        self.values.buffer[self.values.len] = Values::SEPARATOR;
        self.values.len += 1;
        Ok(())
    }

    #[inline(always)]
    fn skip_string(&mut self) -> Result<(), Fault> {
        self.at = skip_string(self.text, self.at + 1)?;
        Ok(())
    }

    #[inline(always)]
    fn decode_string(&mut self) -> Result<(), Fault> {
        self.at = decode_string(self.text, self.at + 1, &mut self.values)?;
        Ok(())
    }

    fn scalar(&mut self) -> Result<(), Fault> {
        match self.text[self.at..] {
            [b't', b'r', b'u', b'e', ..] | [b'n', b'u', b'l', b'l', ..] => self.at += 4,
            [b'f', b'a', b'l', b's', b'e', ..] => self.at += 5,
            _ => return self.number(),
        }
        Ok(())
    }

    fn number(&mut self) -> Result<(), Fault> {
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

    #[inline(always)]
    #[allow(clippy::manual_contains, reason = "`contains` is a call of memchr, for one or two bytes")]
    fn skip_one_of(&mut self, bytes: &[u8]) -> bool {
        let is_there = bytes.iter().any(|&byte| byte == self.peek());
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
