//! A dictionary's header as both stores keep it: a byte of flags and two strings.

use anyhow::{Context, ensure};

use crate::Options;
use crate::program::server::state::{DictionaryId, Header, is_basic};

const IGNORE_CASE: u8 = 1;
const WHOLE_WORDS: u8 = 2;
const NORMALIZE: u8 = 4;
const IGNORE_ACCENTS: u8 = 8;
const FOLLOWS_FLAGS: u8 = 16;
/// `skip` holds all the options, in their text form. Older releases refuse this flag.
const OPTIONS_AS_TEXT: u8 = 32;

const UNKNOWN_OPTIONS: &str =
    "a dictionary has options that this version does not know; use a newer wordsieve";

pub(super) struct StoredHeader {
    pub(super) flags: u8,
    pub(super) skip: String,
    pub(super) word_chars: String,
}

impl StoredHeader {
    pub(super) fn of(header: &Header) -> Self {
        let bit = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
        let (options, origin) = (&header.options, bit(header.follows_flags, FOLLOWS_FLAGS));
        if !options.entries().iter().all(|(option, _)| is_basic(option)) {
            return Self {
                flags: origin | OPTIONS_AS_TEXT,
                skip: options.to_string(),
                word_chars: String::new(),
            };
        }
        let flags = origin
            | bit(options.ignore_case, IGNORE_CASE)
            | bit(options.whole_words, WHOLE_WORDS)
            | bit(options.normalize, NORMALIZE)
            | bit(options.ignore_accents, IGNORE_ACCENTS);
        Self { flags, skip: options.skip.clone(), word_chars: options.word_chars.clone() }
    }
}

pub(super) fn header_from(id: u64, flags: u8, skip: &[u8], word_chars: &[u8]) -> anyhow::Result<Header> {
    ensure!(flags < 2 * OPTIONS_AS_TEXT, UNKNOWN_OPTIONS);
    let (skip, word_chars) = (str::from_utf8(skip)?, str::from_utf8(word_chars)?);
    let options = if flags & OPTIONS_AS_TEXT != 0 {
        skip.parse().context(UNKNOWN_OPTIONS)?
    } else {
        Options {
            ignore_case: flags & IGNORE_CASE != 0,
            whole_words: flags & WHOLE_WORDS != 0,
            normalize: flags & NORMALIZE != 0,
            ignore_accents: flags & IGNORE_ACCENTS != 0,
            skip: skip.to_owned(),
            word_chars: word_chars.to_owned(),
            ..Options::default()
        }
    };
    Ok(Header { id: DictionaryId(id), options, follows_flags: flags & FOLLOWS_FLAGS != 0 })
}
