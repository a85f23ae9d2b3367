//! Words that are listed more than once, with different labels.

use std::collections::{HashMap, HashSet};

use super::quoting::Excerpt;
use super::remedy::{Message, Remedy};
use super::warning::{Warning, WarningKind};
use super::word_list::WordList;
use crate::Dictionary;

impl WordList {
    /// Each word once, in its first spelling, with its different labels in the order of the list.
    ///
    /// Spellings are one word if `dictionary` takes them as one. Only its options matter.
    pub fn labels_by_word(&self, dictionary: &Dictionary) -> Vec<(&[u8], Vec<&[u8]>)> {
        let mut words: Vec<(&[u8], Vec<&[u8]>)> = Vec::new();
        let (mut places, mut seen) = (HashMap::new(), HashSet::new());
        for (index, word) in self.iter().enumerate() {
            let place = *places.entry(key(dictionary, word)).or_insert(words.len());
            if place == words.len() {
                words.push((word, Vec::new()));
            }
            if let Some(label) = self.label(index)
                && seen.insert((place, label))
            {
                words[place].1.push(label);
            }
        }
        words
    }

    /// Names the first word that loses a label if each word keeps only its last.
    ///
    /// Spellings are one word if `dictionary` takes them as one. Only its options matter.
    pub fn label_conflict(&self, dictionary: &Dictionary) -> Option<Warning> {
        let mut last_labels = HashMap::new();
        let mut overruled = None;
        for index in (0..self.len()).rev() {
            if let Some(label) = self.label(index)
                && *last_labels.entry(key(dictionary, self.word(index))).or_insert(label) != label
            {
                overruled = Some(index);
            }
        }
        let index = overruled?;
        let cause =
            format!("{} has another label further on, and the last one counts", Excerpt(self.word(index)));
        let message = Message::new(cause).at(self.place(index)).with(Remedy::AllLabels);
        Some(Warning::new(WarningKind::SeveralLabels, message))
    }
}

/// A word that the dictionary refuses stays as it is, so that its add gives the error.
fn key(dictionary: &Dictionary, word: &[u8]) -> Vec<u8> {
    dictionary.key(word).unwrap_or_else(|_| word.to_vec())
}
