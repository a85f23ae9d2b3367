//! Word lists that the command line names. Their warnings are reported, and name flags.

use std::ops::Deref;
use std::path::Path;

use anyhow::anyhow;

use super::messages::report;
use super::text::Unread;
use crate::lists::quoting::Escaped;
use crate::lists::remedy::{Message, Naming, Remedy};
use crate::lists::{self, Encoding, ListOptions};

/// How a list is written, and which flags can change that.
#[derive(Clone, Copy, Default)]
pub(crate) struct ListFormat<'a> {
    pub(crate) options: ListOptions<'a>,
    /// Whether `--format` and the flags for labels and columns apply to this list.
    pub(crate) has_layout_flags: bool,
    pub(crate) has_words_encoding_flag: bool,
}

impl ListFormat<'_> {
    fn word(&self, message: &Message) -> String {
        match message.remedy {
            Some(Remedy::Encoding) if self.has_words_encoding_flag => {
                format!("{}, and --words-encoding one for the lists alone", message.worded(Naming::Flags))
            }
            None | Some(Remedy::Encoding) => message.worded(Naming::Flags),
            Some(_) if self.has_layout_flags => message.worded(Naming::Flags),
            Some(_) => format!("{}; write one word a line, as it stands in a text", message.cause),
        }
    }
}

#[derive(Default)]
pub(crate) struct WordList(lists::WordList);

impl WordList {
    /// Appends the words of a plain list.
    pub(crate) fn read(
        &mut self,
        path: &Path,
        encoding: Option<&'static encoding_rs::Encoding>,
    ) -> anyhow::Result<()> {
        let options = ListOptions { encoding: encoding.map(Encoding), ..ListOptions::default() };
        self.read_as(path, ListFormat { options, ..ListFormat::default() })
    }

    /// Appends the words of a file, or of standard input for `-`. Warns if they look wrongly read.
    pub(crate) fn read_as(&mut self, path: &Path, format: ListFormat<'_>) -> anyhow::Result<()> {
        let name = Escaped::path(path).to_string();
        let read = match Unread::open(path) {
            Ok(file) => self.0.read(&name, file.into_bytes(), &format.options),
            Err(error) => Err(lists::Error::reading(error).in_list(&name)),
        };
        for warning in self.0.take_warnings() {
            report(format_args!("warning: {}", format.word(&warning.message)));
        }
        read.map_err(|error| anyhow!(format.word(&error.message)))
    }

    /// Appends the words of an `-e`.
    pub(crate) fn push_argument(&mut self, argument: &[u8], format: ListFormat<'_>) -> anyhow::Result<()> {
        Ok(self.0.push_argument("-e", argument, &format.options)?)
    }
}

impl Deref for WordList {
    type Target = lists::WordList;

    fn deref(&self) -> &lists::WordList {
        &self.0
    }
}
