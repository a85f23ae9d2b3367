//! The server's parsers, for the targets in `fuzz/`.

#![allow(missing_docs, reason = "each variant describes its fields")]

use std::path::Path;

use super::resp::{Replies, Request, Requests, parse};
use super::transfer::{Dump, read_dump};
use crate::Builder;
use crate::program::input::Source;

/// What became of one request.
#[derive(Debug, PartialEq, Eq)]
pub enum Parsed {
    /// An array or a plain line, and the encoded reply if it is no command.
    Strings { is_line: bool, strings: Vec<Vec<u8>>, refusal: Option<Vec<u8>> },
    /// An array that holds something else.
    NotStrings,
    /// The connection would be closed.
    Fault,
}

/// Cuts `chunks` into requests and parses them, as a connection does that gets one chunk a read.
pub fn requests(chunks: &[&[u8]], max_bytes: usize, max_depth: usize) -> Vec<Parsed> {
    let (mut requests, mut parsed) = (Requests::default(), Vec::new());
    for chunk in chunks {
        requests.buffer.extend_from_slice(chunk);
        while let Some(next) = requests.next(max_bytes, max_depth).transpose() {
            let Ok(request) = next else {
                parsed.push(Parsed::Fault);
                return parsed;
            };
            parsed.push(describe(request));
        }
    }
    parsed
}

fn describe(request: Request) -> Parsed {
    let strings: Vec<&[u8]> = match &request {
        Request::Array(arguments) => arguments.iter().collect(),
        Request::Query { name: None, text } => vec![b"Q", text],
        Request::Query { name: Some(name), text } => vec![b"WS.QUERY", name, text],
        Request::Line { name, rest } => vec![name, rest.as_deref().unwrap_or_default()],
        Request::NotStrings => return Parsed::NotStrings,
    };
    let strings = strings.into_iter().map(<[u8]>::to_vec).collect();
    let is_line = matches!(request, Request::Line { .. });
    let refusal =
        parse(request).err().map(|refusal| Replies::with(|replies| replies.refusal(&refusal)).bytes);
    Parsed::Strings { is_line, strings, refusal }
}

/// Reads a dump as `load` does, and writes its dictionaries as `dump` does.
pub fn reload_dump(path: &Path, piece_bytes: usize) -> anyhow::Result<Vec<u8>> {
    let catalog = read_dump(Source::open(path)?, &Builder::default())?;
    let (mut dump, mut written) = (Dump::default(), Vec::new());
    while !dump.is_finished() {
        written.extend_from_slice(dump.next_piece(&catalog, piece_bytes));
    }
    Ok(written)
}
