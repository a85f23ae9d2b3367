//! Writes a dump a piece at a time. docs/server-storage.md describes its lines.

use std::io::Write;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::program::input::drives_terminal;
use crate::program::server::state::{Catalog, DictionaryState, Name, OptionValues, is_basic};
use crate::{OptionKind, Options, WordIter};

pub(super) const VERSION: u64 = 1;

/// The dictionary that is being written.
struct Open {
    dictionary: Arc<DictionaryState>,
    words: WordIter,
    allowed: WordIter,
}

#[derive(Default)]
enum Stage {
    #[default]
    Start,
    Dictionaries {
        open: Option<Box<Open>>,
        later: std::vec::IntoIter<(Name, Arc<DictionaryState>)>,
    },
    End,
}

#[derive(Default)]
pub(crate) struct Dump {
    stage: Stage,
    lines: Vec<u8>,
    /// How much of `lines` has been handed out.
    taken: usize,
}

impl Dump {
    pub(crate) fn is_finished(&self) -> bool {
        matches!(self.stage, Stage::End) && self.taken == self.lines.len()
    }

    /// Up to `bytes` more of the text, and nothing at its end. All of it shows the first call's `catalog`.
    pub(crate) fn next_piece(&mut self, catalog: &Catalog, bytes: usize) -> &[u8] {
        if self.taken == self.lines.len() {
            (self.lines, self.taken) = (Vec::new(), 0);
            while self.lines.len() < bytes && !matches!(self.stage, Stage::End) {
                self.write_line(catalog);
            }
        }
        let start = self.taken;
        self.taken = self.lines.len().min(start + bytes);
        &self.lines[start..self.taken]
    }

    fn write_line(&mut self, catalog: &Catalog) {
        let out = &mut self.lines;
        let Stage::Dictionaries { open, later } = &mut self.stage else {
            let _ = writeln!(out, r#"{{"wordsieve_dump":{VERSION}}}"#);
            let all: Vec<_> =
                catalog.iter().map(|(name, dictionary)| (name.clone(), Arc::clone(dictionary))).collect();
            self.stage = Stage::Dictionaries { open: None, later: all.into_iter() };
            return;
        };
        if open.as_mut().is_some_and(|open| open.write_entry(out)) {
            return;
        }
        match later.next() {
            Some((name, dictionary)) => {
                write_header(out, &name, &dictionary);
                let (words, allowed) = (dictionary.snapshot.words(), dictionary.snapshot.allowed());
                *open = Some(Box::new(Open { dictionary, words, allowed }));
            }
            None => {
                out.extend_from_slice(b"{\"end\":true}\n");
                self.stage = Stage::End;
            }
        }
    }
}

impl Open {
    /// Says whether there was one.
    fn write_entry(&mut self, out: &mut Vec<u8>) -> bool {
        if let Some((word, number)) = self.words.next() {
            write_field(out, "{\"word\":", &word);
            if let Some(label) = self.dictionary.label(number) {
                write_field(out, ",\"label\":", label);
            }
        } else if let Some((phrase, _)) = self.allowed.next() {
            write_field(out, "{\"allow\":", &phrase);
        } else {
            return false;
        }
        out.extend_from_slice(b"}\n");
        true
    }
}

fn write_header(out: &mut Vec<u8>, name: &Name, dictionary: &DictionaryState) {
    write_field(out, "{\"dictionary\":", name.bytes());
    let all_values = OptionValues::new(&dictionary.header.options);
    for option in Options::ALL {
        let values = all_values.of(option);
        if values.is_empty() && !is_basic(option) {
            continue;
        }
        let _ = write!(out, r#","{}":"#, option.name);
        match option.kind {
            OptionKind::Switch => out.extend_from_slice(if values.is_empty() { b"false" } else { b"true" }),
            OptionKind::Chars => write_field(out, "", values.concat().as_bytes()),
            OptionKind::Classes => write_array(out, values.into_iter()),
            OptionKind::Folds => write_array(out, values.concat().split(',')),
        }
    }
    out.extend_from_slice(b"}\n");
}

fn write_array<'a>(out: &mut Vec<u8>, strings: impl Iterator<Item = &'a str>) {
    out.push(b'[');
    for (position, string) in strings.enumerate() {
        write_field(out, if position == 0 { "" } else { "," }, string.as_bytes());
    }
    out.push(b']');
}

fn write_field(out: &mut Vec<u8>, start: &str, bytes: &[u8]) {
    out.extend_from_slice(start.as_bytes());
    let Ok(text) = str::from_utf8(bytes) else {
        let _ = write!(out, r#"{{"base64":"{}"}}"#, STANDARD.encode(bytes));
        return;
    };
    // JSON lets more through than a terminal, or a reader that splits lines by Unicode's rules, should get.
    for character in serde_json::Value::from(text).to_string().chars() {
        if drives_terminal(character) || matches!(character, '\u{2028}' | '\u{2029}') {
            let _ = write!(out, "\\u{:04x}", u32::from(character));
        } else {
            out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
        }
    }
}
