//! The words and labels of some lists, and the choice of a reader for each.

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use bstr::ByteSlice;

use super::diagnostics::{self, Sample};
use super::error::Error;
use super::escapes::unescape;
use super::lines::{LineNumber, filled_lines, read_lines};
use super::options::{Format, ListOptions};
use super::quoting::{Escaped, Excerpt};
use super::refang::{is_defanged, refang};
use super::remedy::{Message, Remedy};
use super::text::{Decoding, Text};
use super::warning::{Warning, WarningKind};
use super::{block_lists, json, table};
use crate::dictionary::check_length;

/// The words of some lists, in their order, each with any label. See [the module](super) for an example.
#[derive(Default)]
pub struct WordList {
    /// Each word, and then its label.
    bytes: Vec<u8>,
    entries: Vec<Entry>,
    origins: Vec<Origin>,
    warnings: Vec<Warning>,
}

struct Entry {
    word_end: usize,
    label_end: usize,
    line: LineNumber,
}

/// Where the entries from `first` on were written.
struct Origin {
    first: usize,
    name: String,
    /// `None` for the command line.
    format: Option<Format>,
}

impl WordList {
    /// A list without words.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends the words of a file, as [`read`](Self::read) does.
    ///
    /// # Errors
    /// Those of `read`, and [`ErrorKind::Read`](super::ErrorKind::Read) if the file cannot be opened.
    pub fn read_file(&mut self, path: impl AsRef<Path>, options: &ListOptions<'_>) -> Result<(), Error> {
        let path = path.as_ref();
        match File::open(path) {
            Ok(file) => self.read(&path.to_string_lossy(), file, options),
            Err(error) => Err(Error::reading(error).in_list(&Escaped::path(path).to_string())),
        }
    }

    /// Appends the words of `source`, which messages call `name`. Call
    /// [`take_warnings`](Self::take_warnings) afterwards.
    ///
    /// # Errors
    /// If the source fails, is not written as `options` say, or has a word over 16 MiB or a line over
    /// 80 MiB. None of its words are then kept.
    pub fn read(&mut self, name: &str, source: impl Read, options: &ListOptions<'_>) -> Result<(), Error> {
        let name = Escaped(name.as_bytes()).to_string();
        let (bytes, first) = (self.bytes.len(), self.len());
        self.origins.push(Origin { first, name: name.clone(), format: Some(options.format) });
        self.append(&name, source, options).map_err(|error| {
            self.bytes.truncate(bytes);
            self.entries.truncate(first);
            error.in_list(&name)
        })
    }

    fn append(&mut self, name: &str, source: impl Read, options: &ListOptions<'_>) -> Result<(), Error> {
        options.check()?;
        let decoding = Decoding {
            encoding: options.encoding.map(|encoding| encoding.0),
            decompresses: true,
            keeps_offsets: false,
        };
        let mut source = Text::new(source, decoding).map_err(Error::reading)?;
        let text = read_lines(&mut source, options.comments)?;
        let decoded = source.take_warning(name);
        let encoding_warning = decoded.or_else(|| Some(diagnostics::about_encoding(&text)?.at(name)));
        self.warnings.extend(encoding_warning.map(|message| Warning::new(WarningKind::Encoding, message)));

        let first = self.len();
        let mut collector =
            Collector { list: self, name, options, sample: &Sample::of(&text), is_misread: false };
        collector.parse(&text).map_err(Error::malformed)?;
        if !collector.is_misread {
            self.warn_of_defanged(first);
        }
        Ok(())
    }

    fn warn_of_defanged(&mut self, first: usize) {
        if let Some(index) = (first..self.len()).find(|&index| is_defanged(self.word(index))) {
            let cause =
                format!("{} is a defanged address, and is matched as written", Excerpt(self.word(index)));
            let message = Message::new(cause).at(self.place(index)).with(Remedy::Refang);
            self.warnings.push(Warning::new(WarningKind::Defanged, message));
        }
    }

    /// Appends the words of a command-line argument, one a line as in grep. They are not trimmed.
    pub(crate) fn push_argument(
        &mut self,
        flag: &str,
        argument: &[u8],
        options: &ListOptions<'_>,
    ) -> Result<(), Error> {
        let first = self.len();
        self.origins.push(Origin { first, name: flag.to_owned(), format: None });
        for word in argument.lines().filter(|word| !word.is_empty()) {
            self.push(LineNumber(1), word, b"", options)
                .map_err(|message| Error::malformed(message.at(flag)))?;
        }
        if self.len() == first {
            return Err(Error::malformed(Message::new(crate::Error::EmptyWord).at(flag)));
        }
        Ok(())
    }

    fn push(
        &mut self,
        line: LineNumber,
        word: &[u8],
        label: &[u8],
        options: &ListOptions<'_>,
    ) -> Result<(), Message> {
        let refanged = options.refang.then(|| refang(word));
        let word = refanged.as_deref().unwrap_or(word);
        let start = self.bytes.len();
        if options.escapes {
            unescape(word, &mut self.bytes)?;
        } else {
            self.bytes.extend_from_slice(word);
        }
        check_length(&self.bytes[start..]).map_err(Message::new)?;
        let word_end = self.bytes.len();
        self.bytes.extend_from_slice(label);
        self.entries.push(Entry { word_end, label_end: self.bytes.len(), line });
        Ok(())
    }

    /// The signs, since the last call, that a list was not read as it was meant. Show them to the user:
    /// such a list finds nothing, or the wrong things. They may also explain an error.
    #[must_use]
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    /// The number of words. One that is listed twice counts twice.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no words.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The words.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.word(index))
    }

    /// One word, which is never empty.
    ///
    /// # Panics
    /// If `index` is not below [`len`](Self::len). So do `label` and `place`.
    pub fn word(&self, index: usize) -> &[u8] {
        let start = index.checked_sub(1).map_or(0, |before| self.entries[before].label_end);
        &self.bytes[start..self.entries[index].word_end]
    }

    /// A word's label, which is never empty.
    pub fn label(&self, index: usize) -> Option<&[u8]> {
        let entry = &self.entries[index];
        Some(&self.bytes[entry.word_end..entry.label_end]).filter(|label| !label.is_empty())
    }

    /// Whether any word has a label.
    pub fn has_labels(&self) -> bool {
        self.entries.iter().any(|entry| entry.label_end > entry.word_end)
    }

    /// Where a word was written, for a message: `names.csv: line 3`.
    pub fn place(&self, index: usize) -> String {
        let origin = &self.origins[self.origins.partition_point(|origin| origin.first <= index) - 1];
        match origin.format {
            Some(format) => format!("{}: {}", origin.name, position(format, self.entries[index].line)),
            None => origin.name.clone(),
        }
    }
}

impl fmt::Debug for WordList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WordList").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// JSON may be all on one line, so its items are counted.
fn position(format: Format, line: LineNumber) -> String {
    if format == Format::Json { format!("item {}", line.0) } else { line.to_string() }
}

/// Takes the words and the warnings of one list from its reader.
pub(super) struct Collector<'a> {
    list: &'a mut WordList,
    name: &'a str,
    pub(super) options: &'a ListOptions<'a>,
    pub(super) sample: &'a Sample<'a>,
    /// The list seems to be laid out otherwise, which explains whatever else is odd about it.
    is_misread: bool,
}

impl Collector<'_> {
    fn parse(&mut self, text: &[u8]) -> Result<(), Message> {
        let options = self.options;
        let lines = filled_lines(text).skip(usize::from(options.header));
        match options.format {
            _ if options.is_table() => table::read(text, self),
            Format::Json => json::read(text, self),
            Format::Hosts | Format::Adblock => block_lists::read(options.format, lines, self),
            Format::Plain | Format::Csv => {
                if let Some(message) = self.sample.about_format(self.name) {
                    self.warn(WarningKind::Format, message);
                }
                for line in lines {
                    self.push(line.number, line.text, b"")?;
                }
                Ok(())
            }
        }
    }

    pub(super) fn push(&mut self, line: LineNumber, word: &[u8], label: &[u8]) -> Result<(), Message> {
        let format = self.options.format;
        self.list.push(line, word, label, self.options).map_err(|message| message.at(position(format, line)))
    }

    pub(super) fn looks_like(&self, format: Format) -> bool {
        self.sample.row_in(format).is_some()
    }

    /// Only the first warning about the layout is kept.
    pub(super) fn warn(&mut self, kind: WarningKind, message: Message) {
        let is_about_layout = matches!(kind, WarningKind::Format | WarningKind::Columns);
        if !(is_about_layout && self.is_misread) {
            self.list.warnings.push(Warning::new(kind, message).at(self.name));
        }
        self.is_misread |= is_about_layout;
    }
}
