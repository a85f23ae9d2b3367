//! Makes a dictionary of the lists.

use std::collections::HashMap;

use anyhow::{Context, ensure};

use super::options::{Options, Report};
use super::word_counts::WordCounts;
use crate::lists::remedy::Naming;
use crate::program::input::{Excerpt, WordList, report};
use crate::{Dictionary, Update};

pub(crate) struct Lists {
    pub(crate) words: WordList,
    pub(crate) allowed: WordList,
    pub(crate) are_labelled: bool,
    /// A word keeps all its labels, and not only the last.
    pub(crate) all_labels: bool,
}

impl Lists {
    /// The words, and then the allowed phrases.
    pub(super) fn entries(&self) -> impl Iterator<Item = &[u8]> {
        self.words.iter().chain(self.allowed.iter())
    }
}

/// `None` for a word without a label among words that have one.
pub(super) type Label = Option<Vec<u8>>;

/// The labels for each value of a word.
pub(super) struct Labels(Vec<Vec<Label>>);

impl Labels {
    /// At least one.
    #[inline]
    pub(super) fn of(&self, value: u64) -> &[Label] {
        &self.0[value as usize]
    }
}

/// What the values of the words stand for.
#[derive(Default)]
pub(super) struct Loaded {
    pub(super) labels: Option<Labels>,
    pub(super) word_counts: Option<WordCounts>,
}

/// Fills an empty dictionary.
pub(super) fn load(dictionary: &Dictionary, lists: &Lists, options: &Options) -> anyhow::Result<Loaded> {
    if options.json.is_some() {
        refuse_other_than_utf_8(&lists.words)?;
        refuse_other_than_utf_8(&lists.allowed)?;
    }
    let list = &lists.words;
    let counts_words = matches!(options.report, Report::WordCounts(_));
    let loaded = if lists.all_labels || counts_words {
        add_numbered(dictionary, lists, counts_words)?
    } else if lists.are_labelled {
        Loaded { labels: Some(add_labelled(dictionary, list)?), word_counts: None }
    } else {
        apply(dictionary, list, list.iter().map(Update::Add))?;
        Loaded::default()
    };
    apply(dictionary, &lists.allowed, lists.allowed.iter().map(Update::Allow))?;
    if dictionary.is_empty() {
        report("warning: the word list is empty");
    }
    if lists.are_labelled
        && !lists.all_labels
        && dictionary.len() < list.len()
        && let Some(warning) = list.label_conflict(dictionary)
    {
        report(format_args!("warning: {}", warning.message.worded(Naming::Flags)));
    }
    Ok(loaded)
}

fn refuse_other_than_utf_8(list: &WordList) -> anyhow::Result<()> {
    for (index, word) in list.iter().enumerate() {
        ensure!(
            str::from_utf8(word).is_ok(),
            "{}: {} is not UTF-8, so no JSON string can hold it",
            list.place(index),
            Excerpt(word)
        );
    }
    Ok(())
}

/// Words with the same label get the same value.
fn add_labelled(dictionary: &Dictionary, list: &WordList) -> anyhow::Result<Labels> {
    let mut labels = vec![vec![None]];
    let mut values = HashMap::new();
    let mut updates = Vec::with_capacity(list.len());
    for (index, word) in list.iter().enumerate() {
        let Some(label) = list.label(index) else {
            updates.push(Update::Add(word));
            continue;
        };
        let value = *values.entry(label).or_insert(labels.len());
        if value == labels.len() {
            labels.push(vec![Some(label.to_vec())]);
        }
        updates.push(Update::AddWithValue(word, value as u64));
    }
    apply(dictionary, list, updates)?;
    Ok(Labels(labels))
}

/// Each word gets a value of its own, in the order of the list.
fn add_numbered(dictionary: &Dictionary, lists: &Lists, counts_words: bool) -> anyhow::Result<Loaded> {
    let list = &lists.words;
    let words = list.labels_by_word(dictionary);
    apply(dictionary, list, (0..).zip(&words).map(|(value, &(word, _))| Update::AddWithValue(word, value)))?;

    let mut labels = vec![vec![None]; words.len()];
    if lists.all_labels {
        for (kept, (_, all)) in labels.iter_mut().zip(&words).filter(|(_, (_, all))| !all.is_empty()) {
            *kept = all.iter().map(|label| Some(label.to_vec())).collect();
        }
    } else {
        for index in 0..list.len() {
            if let Some(label) = list.label(index)
                && let Some(value) = dictionary.value(list.word(index))
            {
                labels[value as usize] = vec![Some(label.to_vec())];
            }
        }
    }
    Ok(Loaded {
        labels: lists.are_labelled.then_some(Labels(labels)),
        word_counts: counts_words
            .then(|| WordCounts::new(words.iter().map(|(word, _)| word.to_vec()).collect())),
    })
}

/// `updates` come from `list`.
fn apply<'a>(
    dictionary: &Dictionary,
    list: &WordList,
    updates: impl IntoIterator<Item = Update<&'a [u8]>>,
) -> anyhow::Result<()> {
    let Err(error) = dictionary.apply(updates) else { return Ok(()) };
    // The error does not say which word it is about.
    for (index, word) in list.iter().enumerate() {
        dictionary
            .check(word)
            .with_context(|| format!("{}: cannot match {}", list.place(index), Excerpt(word)))?;
    }
    Err(error.into())
}
