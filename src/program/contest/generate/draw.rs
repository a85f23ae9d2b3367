//! Random words and texts. Only integer arithmetic on a fixed generator, so every machine draws alike.

use anyhow::bail;
use rand_pcg::Pcg64;
use rand_pcg::rand_core::RngCore;

use super::{Bounds, Material, Shape};
use crate::engine::MAX_WORD_BYTES;
use crate::program::input::trim;
use crate::program::stream::Protocol;

/// Each has a sequence of its own, so that other texts leave the words as they are.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Words,
    Texts,
}

pub(super) struct Draw<'a> {
    shape: &'a Shape,
    material: &'a Material,
    random: Pcg64,
}

impl<'a> Draw<'a> {
    pub(super) fn new(shape: &'a Shape, material: &'a Material, seed: u64, purpose: Purpose) -> Self {
        Self { shape, material, random: Pcg64::new(seed.into(), purpose as u128) }
    }

    pub(super) fn below(&mut self, limit: usize) -> usize {
        ((u128::from(self.random.next_u64()) * limit as u128) >> 64) as usize
    }

    fn within(&mut self, bounds: Bounds) -> usize {
        bounds.least + self.below(bounds.most - bounds.least + 1)
    }

    /// A word that both protocols can carry.
    pub(super) fn word(&mut self) -> anyhow::Result<Vec<u8>> {
        for _ in 0..1000 {
            let drawn = self.any_word();
            let word = trim(&drawn);
            // `S` would close the initial n-grams.
            if (1..=MAX_WORD_BYTES).contains(&word.len()) && !word.contains(&b'|') && word != b"S" {
                return Ok(word.to_vec());
            }
        }
        bail!("the words that are drawn are all blank, hold \"|\" or are over {MAX_WORD_BYTES} bytes")
    }

    fn any_word(&mut self) -> Vec<u8> {
        let (shape, Material { words, text }) = (self.shape, self.material);
        let mut word = Vec::new();
        if words.is_empty() && !text.is_empty() {
            let rest = &text[start_of_character(text, self.below(text.len()))..];
            let Some(tokens) = shape.tokens else {
                let characters = bstr::ByteSlice::char_indices(rest).take(self.within(shape.word_length));
                return rest[..characters.last().map_or(0, |(_, end, _)| end)].to_vec();
            };
            let first = text[..text.len() - rest.len()].iter().rposition(|&byte| byte == b' ');
            let run = text[first.map_or(0, |space| space + 1)..].split_inclusive(|&byte| byte == b' ');
            return run.take(self.within(tokens)).flatten().copied().collect();
        }
        if shape.overlaps_itself && words.is_empty() {
            // Short words match everywhere, and long ones all but match.
            let length = self.within(shape.word_length);
            let is_short = self.below(4) == 0;
            let length = if is_short { shape.word_length.least.max(length.isqrt()) } else { length };
            self.run(length, !is_short, &mut word);
            return word;
        }
        for _ in 0..shape.tokens.map_or(1, |tokens| self.within(tokens)) {
            self.token(&mut word);
            word.push(b' ');
        }
        word
    }

    fn token(&mut self, out: &mut Vec<u8>) {
        match &self.material.words[..] {
            [] => (0..self.within(self.shape.word_length)).for_each(|_| self.letter(out)),
            words => out.extend_from_slice(&words[self.below(words.len())]),
        }
    }

    #[inline]
    fn letter(&mut self, out: &mut Vec<u8>) {
        let letters = &self.shape.alphabet.0;
        match letters[self.below(letters.len())] {
            letter if letter.is_ascii() => out.push(letter as u8),
            letter => out.extend_from_slice(letter.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }

    /// The first letter `length` times, with a random one for the last if `ends_apart`.
    fn run(&mut self, length: usize, ends_apart: bool, out: &mut Vec<u8>) {
        let mut unit = self.shape.alphabet.0[0].to_string();
        if self.shape.protocol == Protocol::Ngram {
            unit.push(' ');
        }
        out.extend(unit.repeat(length.saturating_sub(usize::from(ends_apart))).bytes());
        if ends_apart {
            self.letter(out);
        }
    }

    /// Fills `text` with a query, in which some of the `known` words, present or not, are planted.
    pub(super) fn text(&mut self, known: &[Vec<u8>], text: &mut Vec<u8>) {
        let (shape, length) = (self.shape, self.within(self.shape.query_length));
        text.clear();
        if shape.overlaps_itself && self.material.text.is_empty() {
            self.run(length, true, text);
        }
        while text.len() < length {
            let plants = shape.plant_every > 0 && !known.is_empty();
            let gap = if plants { self.below(shape.plant_every.saturating_mul(2)) } else { length };
            self.fill(length.min(text.len().saturating_add(gap)), text);
            if plants {
                let margin = if shape.protocol == Protocol::Ngram { &b" "[..] } else { b"" };
                if !text.is_empty() && !text.ends_with(margin) {
                    text.extend_from_slice(margin);
                }
                text.extend_from_slice(&known[self.below(known.len())]);
                text.extend_from_slice(margin);
            }
        }
        text.truncate(start_of_character(text, length));
        // Contest data has no space at the end of a line, and programs count on that.
        text.truncate(text.trim_ascii_end().len());
    }

    /// Makes `text` at least `length` bytes long.
    fn fill(&mut self, length: usize, text: &mut Vec<u8>) {
        let source = &self.material.text[..];
        while text.len() < length {
            if !source.is_empty() {
                let rest = &source[start_of_character(source, self.below(source.len()))..];
                // Three bytes more let the cut fall back to the start of a character.
                text.extend_from_slice(&rest[..start_of_character(rest, length - text.len() + 3).max(1)]);
            } else if self.shape.protocol == Protocol::Ngram {
                self.token(text);
                text.push(b' ');
            } else {
                self.letter(text);
            }
        }
    }
}

/// The start of the character that holds `text[at]`, or the end of the text.
fn start_of_character(text: &[u8], at: usize) -> usize {
    let at = at.min(text.len());
    (at.saturating_sub(3)..=at).rfind(|&at| text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)).unwrap_or(at)
}
