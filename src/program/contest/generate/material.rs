//! The user's own words and text.

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, ensure};
use encoding_rs::Encoding;

use crate::program::input::{Escaped, LineError, Lines, Source, WordList, report, trim};

/// Each part is empty where it is drawn at random.
#[derive(Default)]
pub(crate) struct Material {
    /// All different.
    pub(super) words: Vec<Vec<u8>>,
    /// The file's lines, trimmed and joined by spaces.
    pub(super) text: Vec<u8>,
}

impl Material {
    /// Returns how many different words there are.
    pub(crate) fn read_words(
        &mut self,
        path: &Path,
        encoding: Option<&'static Encoding>,
    ) -> anyhow::Result<usize> {
        let (mut list, mut seen, name) = (WordList::default(), HashSet::new(), Escaped::path(path));
        list.read(path, encoding)?;
        let (refused, usable): (Vec<_>, Vec<_>) =
            list.iter().filter(|&word| seen.insert(word)).partition(|word| word.contains(&b'|'));
        if !refused.is_empty() {
            let count = refused.len();
            report(format_args!(
                "warning: {name}: words that hold \"|\" cannot be in an answer; left out: {count}"
            ));
        }
        ensure!(!usable.is_empty(), "{name} holds no words");
        self.words = usable.into_iter().map(<[u8]>::to_vec).collect();
        Ok(self.words.len())
    }

    pub(crate) fn read_text(
        &mut self,
        path: &Path,
        encoding: Option<&'static Encoding>,
    ) -> anyhow::Result<()> {
        let read = Source::open_or_stdin(path).map_err(LineError::from).and_then(|source| {
            Lines::new(source.with_encoding(encoding), usize::MAX).for_each(|_, line| {
                if !trim(line).is_empty() {
                    self.text.extend_from_slice(trim(line));
                    self.text.push(b' ');
                }
                Ok(())
            })
        });
        read.with_context(|| format!("cannot read {}", Escaped::path(path)))?;
        ensure!(self.text.pop().is_some(), "{} holds no text", Escaped::path(path));
        Ok(())
    }
}
