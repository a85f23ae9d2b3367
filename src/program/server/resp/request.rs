//! Cuts a connection's bytes into requests: RESP arrays and plain lines.
//!
//! The headers are followed once, as they arrive. A general RESP codec would start over on every try,
//! recurse on nesting, and take many times the request's memory for its elements.

use std::ops::Range;

use bytes::{Buf, Bytes, BytesMut};
use memchr::memchr;

use smallvec::SmallVec;

use crate::program::input::{UTF_8_MARK, trim};
use crate::program::server::state::Strings;

/// As many as an `i64` has, so that leading zeros end too.
const MOST_DIGITS: usize = 19;
/// `+` and CRLF.
const SHORTEST_ELEMENT: usize = 3;
const LARGE_BYTES: usize = 256 << 10;
const LEAST_ROOM: usize = 256;
const QUERY_HEAD: &[u8] = b"*2\r\n$1\r\nQ\r\n";
const NAMED_QUERY_HEAD: &[u8] = b"*3\r\n$8\r\nWS.QUERY\r\n";

pub(crate) type Arguments = SmallVec<[Bytes; 2]>;
/// Unpacked, an argument of one byte takes many times that in memory.
pub(super) const MAX_ARGUMENTS: usize = 100_000;

pub(crate) enum Request {
    /// The command's name comes first.
    Array(Strings),
    /// `Q text` or `WS.QUERY name text`. They are by far the commonest, and skip the table of commands.
    Query { name: Option<Bytes>, text: Bytes },
    /// A plain line: its first word, and what follows the space after it.
    Line { name: Bytes, rest: Option<Bytes> },
    /// A well-formed array that holds something other than strings.
    NotStrings,
}

/// After one of these the connection is closed, since the start of the next request is unknown.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("the request is over the limit of {0} bytes")]
    TooLarge(usize),
    #[error("arrays are nested deeper than the limit of {0}")]
    TooDeep(usize),
    #[error("{0}")]
    Malformed(&'static str),
    #[error("this is not an HTTP server")]
    Http,
}

#[derive(Default)]
pub(crate) struct Requests {
    pub(crate) buffer: BytesMut,
    /// How much of the first request has been checked.
    checked: usize,
    /// Where the string ends that has not arrived whole, or 0.
    awaited: usize,
    /// The elements that each open array still lacks.
    open: SmallVec<[usize; 2]>,
    has_had_request: bool,
}

impl Requests {
    /// The next request, if all of it has arrived. Blank lines and empty arrays are skipped.
    pub(crate) fn next(&mut self, max_bytes: usize, max_depth: usize) -> Result<Option<Request>, Fault> {
        loop {
            let Some(&first) = self.buffer.first() else { return Ok(None) };
            if let Some(query) = self.whole_query(max_bytes) {
                self.has_had_request = true;
                return Ok(Some(query));
            }
            let is_whole =
                if first == b'*' { self.check_array(max_bytes, max_depth)? } else { self.check_line() };
            if self.checked > max_bytes {
                return Err(Fault::TooLarge(max_bytes));
            }
            if !is_whole {
                return Ok(None);
            }
            self.awaited = 0;
            let bytes = self.buffer.split_to(std::mem::take(&mut self.checked)).freeze();
            let request = if first == b'*' { array(&bytes)? } else { line(bytes, !self.has_had_request)? };
            if request.is_some() {
                self.has_had_request = true;
                return Ok(request);
            }
        }
    }

    /// Takes a query that is whole at first sight, and in order. All else is left to the general checks.
    #[inline]
    fn whole_query(&mut self, max_bytes: usize) -> Option<Request> {
        let (name, text) = if self.buffer.starts_with(QUERY_HEAD) {
            (None, self.whole_string(QUERY_HEAD.len())?)
        } else if self.buffer.starts_with(NAMED_QUERY_HEAD) {
            let name = self.whole_string(NAMED_QUERY_HEAD.len())?;
            let text = self.whole_string(name.end + 2)?;
            (Some(name), text)
        } else {
            return None;
        };
        if self.checked != 0 || text.end + 2 > max_bytes {
            return None;
        }
        let mut request = self.buffer.split_to(text.end + 2).freeze();
        let name = name.map(|name| request.slice(name));
        request.truncate(text.end);
        request.advance(text.start);
        Some(Request::Query { name, text: request })
    }

    /// Where the bytes are of the bulk string at this offset.
    #[inline]
    fn whole_string(&self, offset: usize) -> Option<Range<usize>> {
        let rest = Some(&self.buffer[offset..]).filter(|rest| rest.starts_with(b"$"))?;
        let (header, len) = header(rest).ok()??;
        let (start, len) = (offset + header, usize::try_from(len).ok()?);
        self.buffer[start..].get(len..)?.starts_with(b"\r\n").then(|| start..start + len)
    }

    /// Whether the first request may now be whole, and is so large that taking it lasts.
    pub(crate) fn is_first_large(&self) -> bool {
        self.checked.max(self.awaited) > LARGE_BYTES && self.buffer.len() >= self.awaited
    }

    /// Makes room to read `bytes`, or at least some. Queued commands keep their buffer in memory, so one that
    /// they share is used up before the next is made.
    #[inline]
    pub(crate) fn make_room(&mut self, bytes: usize) {
        if !self.buffer.try_reclaim(bytes) && self.buffer.capacity() - self.buffer.len() < LEAST_ROOM {
            self.buffer.reserve(bytes);
        }
    }

    fn check_line(&mut self) -> bool {
        let end = memchr(b'\n', &self.buffer[self.checked..]);
        self.checked = end.map_or(self.buffer.len(), |end| self.checked + end + 1);
        end.is_some()
    }

    fn check_array(&mut self, max_bytes: usize, max_depth: usize) -> Result<bool, Fault> {
        loop {
            let rest = &self.buffer[self.checked..];
            let Some((header, number)) = header(rest)? else { return Ok(false) };
            let claimed = |each: usize| {
                let bytes = usize::try_from(number).ok().and_then(|number| number.checked_mul(each));
                bytes
                    .filter(|&bytes| bytes <= max_bytes.saturating_sub(self.checked))
                    .ok_or(Fault::TooLarge(max_bytes))
            };
            match (rest[0], number) {
                (b'*', _) if self.open.len() >= max_depth => return Err(Fault::TooDeep(max_depth)),
                (b'*' | b'$', ..=-2) => return Err(Fault::Malformed("a length is negative")),
                (b'*', 1..) => {
                    self.open.push(claimed(SHORTEST_ELEMENT)? / SHORTEST_ELEMENT);
                    self.checked += header;
                    continue;
                }
                (b'$', 0..) => match rest[header..].get(claimed(1)?..).and_then(<[u8]>::first_chunk) {
                    None => {
                        self.awaited = self.checked + header + number as usize + 2;
                        return Ok(false);
                    }
                    Some(b"\r\n") => self.checked += header + number as usize + 2,
                    Some(_) => return Err(Fault::Malformed("a string is longer than its length says")),
                },
                _ => self.checked += header,
            }
            while self.open.last() == Some(&1) {
                self.open.pop();
            }
            match self.open.last_mut() {
                Some(lacking) if self.checked <= max_bytes => *lacking -= 1,
                _ => return Ok(true),
            }
        }
    }
}

/// The length of the line that `bytes` starts with, and its number.
#[inline]
fn header(bytes: &[u8]) -> Result<Option<(usize, i64)>, Fault> {
    const BAD_NUMBER: Fault = Fault::Malformed("expected a number and CRLF after '*' or '$'");
    let (first_digit, sign) = match bytes {
        [] => return Ok(None),
        [b'*' | b'$' | b':', b'-', ..] => (2, -1),
        [b'*' | b'$' | b':', ..] => (1, 1),
        _ => return Err(Fault::Malformed("expected '$' before an argument")),
    };
    let (mut end, mut number) = (first_digit, 0i64);
    while let Some(digit @ b'0'..=b'9') = bytes.get(end).filter(|_| end < first_digit + MOST_DIGITS) {
        number = number
            .checked_mul(10)
            .and_then(|tens| tens.checked_add((digit - b'0').into()))
            .ok_or(BAD_NUMBER)?;
        end += 1;
    }
    match bytes[end..] {
        [] | [b'\r'] => Ok(None),
        [b'\r', b'\n', ..] if end > first_digit && (sign, number) != (-1, 0) => {
            Ok(Some((end + 2, sign * number)))
        }
        _ => Err(BAD_NUMBER),
    }
}

/// `bytes` is one whole array.
fn array(bytes: &Bytes) -> Result<Option<Request>, Fault> {
    let Some((header, 1..)) = header(bytes)? else { return Ok(None) };
    Ok(Some(Strings::new(bytes.slice(header..)).map_or(Request::NotStrings, Request::Array)))
}

fn line(mut line: Bytes, is_first: bool) -> Result<Option<Request>, Fault> {
    line.truncate(line.len() - if line.ends_with(b"\r\n") { 2 } else { 1 });
    line.advance(if line.starts_with(UTF_8_MARK) { UTF_8_MARK.len() } else { 0 });
    if trim(&line).is_empty() {
        return Ok(None);
    }
    let is_space = |byte: &u8| matches!(byte, b' ' | b'\t');
    line.advance(line.iter().take_while(|byte| is_space(byte)).count());
    let name = line.split_to(line.iter().position(is_space).unwrap_or(line.len()));
    // A later `Q` or `A` line of that shape is a client's own text.
    let is_suspect = is_first || name.len() > 1 && !name.eq_ignore_ascii_case(b"FIND");
    if name.eq_ignore_ascii_case(b"Host:") || (is_suspect && ends_request_line(&line)) {
        return Err(Fault::Http);
    }
    // A web page can also choose some of the bytes of a TLS handshake.
    if name.iter().any(u8::is_ascii_control) {
        return Err(Fault::Malformed("a command's name holds control bytes; there is no TLS here"));
    }
    Ok(Some(Request::Line { name, rest: (!line.is_empty()).then(|| line.slice(1..)) }))
}

/// Whether this is what follows the method in an HTTP request: a target and a version.
fn ends_request_line(rest: &[u8]) -> bool {
    let mut parts = trim(rest).split(|&byte| byte == b' ').filter(|part| !part.is_empty());
    parts.nth(1).is_some_and(|version| version.starts_with(b"HTTP/")) && parts.next().is_none()
}
