//! Turns words into keys. Two spellings with one key are one word.
//!
//! A key is the word's pattern: the word as it is matched. Where words have variants, a tag follows that.

use super::edges::host_name;
use super::rules::Rules;
use super::variant::{Variant, Variants};
use crate::Error;
use crate::engine::{MAX_WORD_BYTES, check_length};
use crate::normalize::{Converted, Form, Substitution, is_acronym};

/// Working memory.
#[derive(Default)]
pub(super) struct Keys {
    converted: Converted,
    substitution: Substitution,
    /// A word without its wildcards.
    literal: Vec<u8>,
    key: Vec<u8>,
}

impl Keys {
    /// Fails where an add of `word` would.
    #[inline]
    pub(super) fn of<'a>(&'a mut self, rules: &Rules, word: &'a [u8]) -> Result<&'a [u8], Error> {
        check_length(word)?;
        if rules.is_plain {
            convert(&mut self.converted, &rules.form, word)
        } else {
            self.in_steps(rules, word)
        }
    }

    #[inline(never)]
    fn in_steps(&mut self, rules: &Rules, word: &[u8]) -> Result<&[u8], Error> {
        let Self { converted, substitution, literal, key } = self;
        let mut word = if rules.options.domains { host_name(word) } else { word };
        let mut variant = Variant::PLAIN;
        if rules.variants.has_wildcards() {
            literal.clear();
            variant = Variant::of_wildcards(word, literal);
            word = literal;
        }
        if rules.variants.intersects(Variants::ACRONYMS) && is_acronym(word) {
            variant = variant.as_acronym();
        }
        check_length(word)?;

        let mut pattern = convert(converted, &rules.form, word)?;
        if let Some((substituted, _)) = rules.classes.as_ref().and_then(|it| substitution.apply(it, pattern))
        {
            pattern = substituted.bytes();
        }
        key.clear();
        key.try_reserve(pattern.len() + 1).map_err(|_| Error::OutOfMemory { bytes: pattern.len() + 1 })?;
        key.extend_from_slice(pattern);
        rules.variants.append_tag(variant, key);
        Ok(key)
    }

    #[inline]
    pub(super) fn heap_bytes(&self) -> usize {
        self.converted.heap_bytes()
            + self.substitution.heap_bytes()
            + self.literal.capacity()
            + self.key.capacity()
    }
}

/// The pattern that `key` holds.
#[inline]
pub(super) fn pattern_of<'a>(rules: &Rules, key: &'a [u8]) -> &'a [u8] {
    &key[..key.len() - usize::from(rules.has_variants())]
}

#[inline]
fn convert<'a>(converted: &'a mut Converted, form: &Form, word: &'a [u8]) -> Result<&'a [u8], Error> {
    let key = converted.key(form, word)?;
    // Simple folding makes a word half as long again at most, which the engine has room for.
    if key.is_empty() || (key.len() > MAX_WORD_BYTES && form.mode().normalizes()) {
        check_length(key)?;
    }
    Ok(key)
}
