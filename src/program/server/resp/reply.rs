//! Encodes replies. RESP2 and RESP3 agree on all of them but maps and nulls.

use std::fmt::Display;

use redis_protocol::resp2::encode::encode_borrowed;
use redis_protocol::resp2::types::BorrowedFrame;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Resp {
    #[default]
    Two = 2,
    Three = 3,
}

/// An error reply. It is one line whatever went into it, so it cannot forge a second reply.
#[derive(Clone)]
pub(crate) struct Refusal(String);

impl Refusal {
    pub(crate) fn new(message: impl Display) -> Self {
        Self::with_code("ERR", message)
    }

    pub(crate) fn with_code(code: &str, message: impl Display) -> Self {
        Self(format!("{code} {message}").replace(['\r', '\n'], " "))
    }
}

#[derive(Default)]
pub(crate) struct Replies {
    pub(crate) bytes: Vec<u8>,
}

impl Replies {
    pub(crate) fn with(write: impl FnOnce(&mut Self)) -> Self {
        let mut replies = Self::default();
        write(&mut replies);
        replies
    }

    fn frame(&mut self, frame: &BorrowedFrame<'_>) {
        let start = self.bytes.len();
        self.bytes.resize(start + frame.encode_len(false), 0);
        encode_borrowed(&mut self.bytes[start..], frame, false).expect("there is room for the frame");
    }

    pub(crate) fn status(&mut self, status: &'static str) {
        self.frame(&BorrowedFrame::SimpleString(status.as_bytes()));
    }

    pub(crate) fn refusal(&mut self, refusal: &Refusal) {
        self.frame(&BorrowedFrame::Error(&refusal.0));
    }

    pub(crate) fn integer(&mut self, number: usize) {
        self.header(b':', number);
    }

    pub(crate) fn signed(&mut self, number: i64) {
        self.frame(&BorrowedFrame::Integer(number));
    }

    #[inline]
    pub(crate) fn string(&mut self, bytes: impl AsRef<[u8]>) {
        self.header(b'$', bytes.as_ref().len());
        self.bytes.extend_from_slice(bytes.as_ref());
        self.bytes.extend_from_slice(b"\r\n");
    }

    pub(crate) fn string_or_null(&mut self, resp: Resp, bytes: Option<&[u8]>) {
        match (bytes, resp) {
            (Some(bytes), _) => self.string(bytes),
            (None, Resp::Two) => self.bytes.extend_from_slice(b"$-1\r\n"),
            (None, Resp::Three) => self.bytes.extend_from_slice(b"_\r\n"),
        }
    }

    /// Starts an array. The codec would want all of its elements in memory first.
    pub(crate) fn array(&mut self, len: usize) {
        self.header(b'*', len);
    }

    pub(crate) fn map(&mut self, resp: Resp, pairs: usize) {
        match resp {
            Resp::Two => self.array(2 * pairs),
            Resp::Three => self.header(b'%', pairs),
        }
    }

    /// The codec counts digits with logarithms, which costs a quarter as much as a short search.
    #[inline]
    fn header(&mut self, kind: u8, number: usize) {
        self.bytes.push(kind);
        self.bytes.extend(itoa::Buffer::new().format(number).bytes());
        self.bytes.extend_from_slice(b"\r\n");
    }

    /// Puts what `write` appends in front of the bytes from `start` on.
    pub(crate) fn insert(&mut self, start: usize, write: impl FnOnce(&mut Self)) {
        let end = self.bytes.len();
        write(self);
        let added = self.bytes.len() - end;
        self.bytes[start..].rotate_right(added);
    }
}
