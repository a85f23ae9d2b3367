//! The words of a workload and the order of its commands, drawn before any text.

use std::collections::HashMap;

use anyhow::ensure;

use super::Shape;
use super::draw::Draw;

/// A position in [`Plan::words`].
#[derive(Clone, Copy)]
pub(super) struct WordNumber(pub(super) usize);

#[derive(Clone, Copy)]
pub(super) enum Step {
    Add(WordNumber),
    Delete(WordNumber),
    /// `known` words have been named so far.
    Query {
        known: usize,
    },
}

pub(super) struct Plan {
    /// Every word that is ever named, once, in the order of first naming.
    pub(super) words: Vec<Vec<u8>>,
    /// The first so many are the initial words.
    pub(super) initial: usize,
    pub(super) steps: Vec<Step>,
}

/// One add in so many names a word from before, which is present or was deleted.
const REPEATED_ADD: usize = 10;

impl Plan {
    pub(super) fn new(shape: &Shape, draw: &mut Draw<'_>) -> anyhow::Result<Self> {
        let mut numbers: HashMap<Vec<u8>, WordNumber> = HashMap::new();
        let name_a_word = |draw: &mut Draw<'_>, numbers: &mut HashMap<_, _>| {
            let next = WordNumber(numbers.len());
            draw.word().map(|word| *numbers.entry(word).or_insert(next))
        };

        let mut repeats = 0;
        while numbers.len() < shape.words {
            let known = numbers.len();
            repeats = if name_a_word(draw, &mut numbers)?.0 == known { 0 } else { repeats + 1 };
            ensure!(
                repeats < 1000 + 20 * known,
                "there seem to be only {known} different words, not the {} asked for; lower --words",
                shape.words
            );
        }

        let [queries, adds, deletes] =
            [shape.mix.queries, shape.mix.adds, shape.mix.deletes].map(usize::from);
        let mut steps = Vec::new();
        for _ in 0..shape.commands {
            let (roll, known) = (draw.below(queries + adds + deletes), numbers.len());
            if roll < queries {
                steps.push(Step::Query { known });
                continue;
            }
            let is_add = roll < queries + adds;
            let word = match known == 0 || (is_add && draw.below(REPEATED_ADD) > 0) {
                true => name_a_word(draw, &mut numbers)?,
                false => WordNumber(draw.below(known)),
            };
            steps.push(if is_add { Step::Add(word) } else { Step::Delete(word) });
        }

        let mut words = vec![Vec::new(); numbers.len()];
        for (word, number) in numbers {
            words[number.0] = word;
        }
        Ok(Self { words, initial: shape.words, steps })
    }
}
