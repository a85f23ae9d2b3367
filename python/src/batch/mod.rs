//! Queries on many texts. A list is answered with a list, and an Arrow column with a [`Column`].

mod arrays;
mod capsule;
mod column;
mod items;
mod matches;
mod pickle;
mod rows;
mod source;
mod texts;
mod values;

use std::num::NonZeroUsize;
use std::sync::Arc;

use arrow_array::{ArrayRef, BooleanArray};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyFloat, PyList};
use wordsieve::MatchKind;

use arrays::{list_array, match_array, string_array};
pub use column::Column;
use matches::{BatchMatches, Collect};
pub use source::is_table;
use texts::Texts;
use values::Values;

use crate::indices::Indices;
use crate::matches::Match;
use crate::objects::{MatchBuffer, allow_interrupt, new_list};
use crate::rewrite::{Fixed, Replacement, Varying};
use crate::scalars::is_missing;
use crate::store::{Entry, Hit, Store, StoreSnapshot};
use crate::strings::Strings;
use crate::text::{Text, TextType};

type Answer<'py> = PyResult<Bound<'py, PyAny>>;

/// One call's texts. All of them are searched for the same words.
pub struct Batch<'a, 'py> {
    py: Python<'py>,
    store: &'a Store,
    texts: Texts,
}

impl<'a, 'py> Batch<'a, 'py> {
    pub fn new(store: &'a Store, texts: &Bound<'py, PyAny>, threads: Option<NonZeroUsize>) -> PyResult<Self> {
        Ok(Self { py: texts.py(), store, texts: Texts::of(texts, threads)? })
    }

    pub fn text_type(&self) -> TextType {
        self.texts.text_type
    }

    pub fn is_match(&self) -> Answer<'py> {
        let snapshot = self.store.snapshot(self.py, self.text_type())?;
        let tasks = self.texts.answer(self.py, move |task: &mut Vec<bool>, row, _| {
            task.push(row.is_some_and(|text| snapshot.is_match(text)));
        })?;
        let flags = tasks.concat();
        if self.texts.is_column {
            return self.column(Arc::new(BooleanArray::new(flags.into(), self.texts.nulls.clone())));
        }
        self.list(flags.into_iter(), |_, flag| Ok(flag))
    }

    /// A `Match` always has its value. The structs of a column have it if `with_values`.
    pub fn find(&self, kind: MatchKind, with_values: bool) -> Answer<'py> {
        if !self.texts.is_column {
            let (frozen, found) = self.search(kind, Collect::Ranges)?;
            let mut matches = MatchBuffer::new();
            return self.list(found.rows(), |text, hits| {
                frozen.for_each(hits, |range, entry| matches.push(Match::of(self.py, range, entry)))?;
                Match::list(self.py, text, &mut matches)
            });
        }
        let (frozen, found) = self.search(kind, Collect::Both)?;
        let (mut starts, mut ends) = (Vec::new(), Vec::new());
        for (step, (row, hits)) in self.texts.rows().zip(found.rows()).enumerate() {
            allow_interrupt(self.py, step)?;
            let Some(text) = row.filter(|_| !hits.is_empty()) else { continue };
            let mut indices = Indices::new(text);
            for hit in hits {
                let range = indices.of(hit.range.clone());
                starts.push(range.start as i64);
                ends.push(range.end as i64);
            }
        }
        let words = string_array(found.words(self.py)?, self.text_type(), None)?;
        let values = with_values.then(|| self.value_array(&frozen, &found)).transpose()?;
        self.column_of_lists(&found, match_array(starts, ends, words, values)?)
    }

    pub fn find_words(&self, kind: MatchKind) -> Answer<'py> {
        if !self.texts.is_column {
            return self.lists_of(kind, |entry| &entry.word);
        }
        let (_, found) = self.search(kind, Collect::Words)?;
        self.column_of_lists(&found, string_array(found.words(self.py)?, self.text_type(), None)?)
    }

    pub fn find_values(&self, kind: MatchKind) -> Answer<'py> {
        if !self.texts.is_column {
            return self.lists_of(kind, |entry| &entry.value);
        }
        let (frozen, found) = self.search(kind, Collect::Ranges)?;
        self.column_of_lists(&found, self.value_array(&frozen, &found)?)
    }

    fn value_array(&self, frozen: &StoreSnapshot<'_>, found: &BatchMatches) -> PyResult<ArrayRef> {
        let mut values = self.empty_values()?;
        let mut objects = Vec::new();
        for hits in found.hits_in_chunks() {
            self.py.check_signals()?;
            frozen.for_each(hits, |_, entry| objects.push(entry.value.bind(self.py).clone()))?;
            for value in objects.drain(..) {
                values.push(&value)?;
            }
        }
        values.finish()
    }

    /// The type comes from the dictionary and not from the matches, so that it is the same for every
    /// partition of a table.
    fn empty_values(&self) -> PyResult<Values> {
        let mut if_all_missing = Values::strings(TextType::Str);
        for entry in self.store.entries_from_last(self.py) {
            let value = entry.value.bind(self.py);
            if !is_missing(value)? {
                return Values::like(value);
            }
            if value.is_instance_of::<PyFloat>() {
                if_all_missing = Values::like(value)?;
            }
        }
        Ok(if_all_missing)
    }

    pub fn replace(&self, replacement: Replacement<'_, 'py>) -> Answer<'py> {
        match replacement {
            Replacement::Fixed(fixed) => self.rewrite(fixed),
            Replacement::Varying(varying) => self.replace_each(&varying),
        }
    }

    pub fn rewrite(&self, fixed: Fixed) -> Answer<'py> {
        let snapshot = self.store.snapshot(self.py, self.text_type())?;
        let tasks = self.texts.answer(self.py, move |task: &mut Strings, row, _| {
            task.push_with(|out| fixed.write(&snapshot, row.unwrap_or_default(), out));
        })?;
        self.strings(Strings::join(self.py, tasks.iter())?)
    }

    fn replace_each(&self, varying: &Varying<'_, 'py>) -> Answer<'py> {
        let (frozen, found) = self.search(Replacement::KIND, Collect::Ranges)?;
        let mut rewritten = Strings::default();
        let mut matches = Vec::new();
        for (step, (row, hits)) in self.texts.rows().zip(found.rows()).enumerate() {
            allow_interrupt(self.py, step)?;
            frozen.for_each(hits, |range, entry| matches.push(Match::of(self.py, range, entry)))?;
            match row {
                Some(text) => {
                    rewritten.push_with(|out| varying.write(self.py, text, 0, matches.drain(..), out))?
                }
                None => rewritten.push(b""),
            }
        }
        self.strings(rewritten)
    }

    fn search(&self, kind: MatchKind, collect: Collect) -> PyResult<(StoreSnapshot<'_>, BatchMatches)> {
        let frozen = self.store.snapshot_with_entries(self.py, self.text_type())?;
        let found = BatchMatches::search(self.py, frozen.words.clone(), &self.texts, kind, collect)?;
        Ok((frozen, found))
    }

    fn lists_of(&self, kind: MatchKind, part: fn(&Entry) -> &Py<PyAny>) -> Answer<'py> {
        let (frozen, found) = self.search(kind, Collect::Ranges)?;
        let mut parts = Vec::new();
        self.list(found.rows(), |_, hits: &[Hit]| {
            frozen.for_each(hits, |_, entry| parts.push(part(entry).bind(self.py).clone()))?;
            new_list(self.py, parts.drain(..))
        })
    }

    fn strings(&self, strings: Strings) -> Answer<'py> {
        if self.texts.is_column {
            return self.column(string_array(strings, self.text_type(), self.texts.nulls.clone())?);
        }
        self.list(strings.iter(), |text, bytes| text.text_type.new_object(self.py, bytes))
    }

    /// A list of what `convert` makes of each text and its answer, with `None` for a missing text.
    fn list<A, T: IntoPyObject<'py>>(
        &self,
        answers: impl Iterator<Item = A>,
        mut convert: impl FnMut(Text<'_>, A) -> PyResult<T>,
    ) -> Answer<'py> {
        let list = PyList::empty(self.py);
        for (step, (row, answer)) in self.texts.rows().zip(answers).enumerate() {
            allow_interrupt(self.py, step)?;
            list.append(row.map(|text| convert(text, answer)).transpose()?)?;
        }
        Ok(list.into_any())
    }

    fn column_of_lists(&self, found: &BatchMatches, items: ArrayRef) -> Answer<'py> {
        self.column(list_array(items, found.offsets(), self.texts.nulls.clone()))
    }

    fn column(&self, array: ArrayRef) -> Answer<'py> {
        Column(array).into_bound_py_any(self.py)
    }
}
