//! Makes a dictionary of the lists.

use std::collections::HashMap;

use anyhow::Context;

use crate::program::input::{Excerpt, WordList, report};
use crate::{Dictionary, Match, Snapshot, Update};

/// The lists of a scan, and those options of their dictionary that the scan itself must know.
pub(crate) struct Lists {
    pub(crate) words: WordList,
    pub(crate) allowed: WordList,
    pub(crate) are_labelled: bool,
    pub(crate) ignores_accents: bool,
    pub(crate) normalizes: bool,
    pub(crate) skipped: String,
}

impl Lists {
    /// The words, and then the allowed phrases.
    pub(super) fn entries(&self) -> impl Iterator<Item = &[u8]> {
        self.words.iter().chain(self.allowed.iter())
    }
}

/// The different labels. A word's value is the index of its label.
pub(super) struct Labels(Vec<Option<Vec<u8>>>);

impl Labels {
    #[inline]
    pub(super) fn of(&self, found: &Match<'_>) -> Option<&[u8]> {
        self.0[found.value() as usize].as_deref()
    }
}

/// Fills an empty dictionary.
pub(super) fn load(dictionary: &Dictionary, lists: &Lists) -> anyhow::Result<(Snapshot, Option<Labels>)> {
    let labels = if lists.are_labelled {
        Some(add_labelled(dictionary, &lists.words)?)
    } else {
        apply(dictionary, &lists.words, |_, word| Update::Add(word))?;
        None
    };
    apply(dictionary, &lists.allowed, |_, phrase| Update::Allow(phrase))?;
    if dictionary.is_empty() {
        report("warning: the word list is empty");
    }
    Ok((dictionary.snapshot(), labels))
}

fn add_labelled(dictionary: &Dictionary, list: &WordList) -> anyhow::Result<Labels> {
    let mut labels = vec![None];
    let mut known = HashMap::from([(None, 0)]);
    let mut values = Vec::with_capacity(list.len());
    for index in 0..list.len() {
        let label = list.label(index);
        let value = *known.entry(label).or_insert(labels.len());
        if value == labels.len() {
            labels.push(label.map(<[u8]>::to_vec));
        }
        values.push(value as u64);
    }
    apply(dictionary, list, |index, word| match list.label(index) {
        Some(_) => Update::AddWithValue(word, values[index]),
        None => Update::Add(word),
    })?;

    let is_overruled = |&index: &usize| {
        list.label(index).is_some() && dictionary.value(list.word(index)) != Some(values[index])
    };
    if dictionary.len() < list.len()
        && let Some(index) = (0..list.len()).find(is_overruled)
    {
        let (place, word) = (list.place(index), Excerpt(list.word(index)));
        report(format_args!(
            "warning: {place}: {word} has another label further on, and the last one counts"
        ));
    }
    Ok(Labels(labels))
}

fn apply<'a>(
    dictionary: &Dictionary,
    list: &'a WordList,
    update: impl Fn(usize, &'a [u8]) -> Update<&'a [u8]>,
) -> anyhow::Result<()> {
    let Err(error) = dictionary.apply((0..list.len()).map(|index| update(index, list.word(index)))) else {
        return Ok(());
    };
    // The error does not say which word it is about.
    for (index, word) in list.iter().enumerate() {
        dictionary
            .check(word)
            .with_context(|| format!("{}: cannot match {}", list.place(index), Excerpt(word)))?;
    }
    Err(error.into())
}
