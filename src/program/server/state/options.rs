//! How a dictionary matches.

use std::fmt;

use anyhow::{anyhow, ensure};

use crate::program::input::Excerpt;
use crate::{Builder, Dictionary};

const MAX_SET_BYTES: usize = 64 << 10;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct MatchOptions {
    pub(crate) ignore_case: bool,
    pub(crate) whole_words: bool,
    pub(crate) normalize: bool,
    pub(crate) ignore_accents: bool,
    pub(crate) skip: String,
    pub(crate) word_chars: String,
}

impl MatchOptions {
    /// Checks the value of `skip` or `word_chars`.
    pub(crate) fn characters(bytes: &[u8]) -> anyhow::Result<String> {
        ensure!(bytes.len() <= MAX_SET_BYTES, "a set of characters has at most {MAX_SET_BYTES} bytes");
        let characters = str::from_utf8(bytes).map_err(|_| anyhow!("{} is not UTF-8", Excerpt(bytes)))?;
        Ok(characters.to_owned())
    }

    /// `base` holds what belongs to the process and not to a dictionary: the kernel.
    pub(crate) fn build(&self, base: &Builder) -> Dictionary {
        base.clone()
            .ignore_case(self.ignore_case)
            .whole_words(self.whole_words)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .skip(&self.skip)
            .word_chars(&self.word_chars)
            .build()
    }
}

/// As the flags of `serve`.
impl fmt::Display for MatchOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut flags = Vec::new();
        for (flag, is_set) in [
            ("-i", self.ignore_case),
            ("-w", self.whole_words),
            ("--normalize", self.normalize),
            ("--ignore-accents", self.ignore_accents),
        ] {
            if is_set {
                flags.push(flag.to_owned());
            }
        }
        for (flag, characters) in [("--skip", &self.skip), ("--word-chars", &self.word_chars)] {
            if !characters.is_empty() {
                flags.push(format!("{flag} {}", Excerpt(characters.as_bytes())));
            }
        }
        match &flags[..] {
            [] => f.write_str("neither -i nor -w"),
            [flag] => write!(f, "{flag} alone"),
            _ => f.write_str(&flags.join(" and ")),
        }
    }
}
