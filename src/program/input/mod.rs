//! Input as people save it: any line ends, compression, byte-order marks, UTF-16 and legacy encodings.

mod buffer;
mod compression;
mod decode;
mod escapes;
mod lines;
mod list_diagnostics;
mod messages;
mod rows;
mod source;
mod text;
mod trim;
mod word_list;

pub(crate) use buffer::{Buffer, READ_BYTES, Reader};
pub(crate) use lines::{LineBlock as Block, LineError, LineNumber, Lines, Step};
pub(crate) use messages::{Escaped, Excerpt, drives_terminal, report};
pub(crate) use source::{Source, UTF_8_MARK, stdout_file, widen_pipe};
pub(crate) use text::{Storage, Text, Unread};
pub(crate) use trim::trim;
pub(crate) use word_list::{ListFormat, WordList};
