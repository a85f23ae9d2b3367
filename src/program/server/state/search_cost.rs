//! What a search can cost beyond its text and its reply, going by the lengths of the words.
//!
//! The unit is the hardest byte of an ordinary search.

use crate::Options;

/// Shorter words keep the table within its budget.
const LONG_WORD_BYTES: usize = 64;
/// How much of each kind of work makes one unit.
const JUDGED_MATCHES: usize = 4;
const BUILT_BYTES: usize = 4;
const TABLE_STEPS: usize = 128;

/// Of all words and allowed phrases that a dictionary has ever held, so these are upper bounds.
#[derive(Clone, Copy, Default)]
pub(super) struct Lengths {
    longest: usize,
    bytes_of_long: usize,
}

impl Lengths {
    pub(super) fn note(&mut self, word: &[u8]) {
        self.longest = self.longest.max(word.len());
        if word.len() > LONG_WORD_BYTES {
            self.bytes_of_long = self.bytes_of_long.saturating_add(word.len());
        }
    }

    /// The most work that a search of `text` among so many words can be, apart from its reply.
    #[inline]
    pub(super) fn work(self, options: &Options, words: usize, text: &[u8]) -> usize {
        let deepest = self.longest.min(text.len());
        // The first hard text walks the table or builds an automaton, whichever is cheaper.
        let walk = text.len().saturating_mul(deepest) / TABLE_STEPS;
        let mut work = text.len() + walk.min(self.bytes_of_long / BUILT_BYTES);
        if judges_each_occurrence(options) {
            // Here the library judges each occurrence, and those that it drops leave no reply to meter.
            work = work.saturating_add(text.len().saturating_mul(deepest.min(words)) / JUDGED_MATCHES);
        }
        work
    }
}

fn judges_each_occurrence(options: &Options) -> bool {
    (options.whole_words || options.domains) && !options.skip.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn work(word_lengths: &[usize], options: &Options, text_bytes: usize) -> usize {
        let mut lengths = Lengths::default();
        for &length in word_lengths {
            lengths.note(&vec![b'a'; length]);
        }
        lengths.work(options, word_lengths.len(), &vec![b'a'; text_bytes])
    }

    #[test]
    fn only_long_words_and_judged_matches_add_to_a_text() {
        let plain = Options::default();
        let judged = Options { whole_words: true, skip: ".".to_owned(), ..Options::default() };
        let (short, nested) = (Vec::from_iter(1..=40), Vec::from_iter(1..=1500));
        assert_eq!(work(&short, &plain, 3000), 3000);
        assert_eq!(work(&[1000], &plain, 3000), 3250);
        assert!(work(&nested, &plain, 100) < 200);
        assert!(work(&nested, &plain, 3000) > 30_000);
        assert!(work(&short, &judged, 3000) > 30_000);
    }
}
