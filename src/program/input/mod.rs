//! Files and standard input, as bytes, lines and word lists. `lists` unpacks and decodes them.

mod buffer;
mod lines;
mod messages;
mod pipes;
mod source;
mod text;
mod trim;
mod word_list;

pub(crate) use buffer::{Buffer, READ_BYTES, Reader};
pub(crate) use lines::{LineBlock, LineError, Lines, Step};
pub(crate) use messages::report;
pub(crate) use pipes::{stdout_file, widen_pipe};
pub(crate) use source::Source;
pub(crate) use text::{FileId, Text, Unread, means_stdin};
pub(crate) use trim::trim;
pub(crate) use word_list::{ListFormat, WordList};

pub(crate) use crate::lists::LineNumber;
pub(crate) use crate::lists::quoting::{Escaped, Excerpt, drives_terminal};
pub(crate) use crate::lists::text::{Compression, Decoding, StoredForm, UTF_8_MARK};
