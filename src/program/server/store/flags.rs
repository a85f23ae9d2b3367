//! A dictionary's header as both stores keep it.

use anyhow::ensure;

use crate::program::server::state::{DictionaryId, Header, MatchOptions};

const IGNORE_CASE: u8 = 1;
const WHOLE_WORDS: u8 = 2;
const NORMALIZE: u8 = 4;
const IGNORE_ACCENTS: u8 = 8;
const FOLLOWS_FLAGS: u8 = 16;

pub(super) fn flags_of(header: &Header) -> u8 {
    let bit = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
    bit(header.options.ignore_case, IGNORE_CASE)
        | bit(header.options.whole_words, WHOLE_WORDS)
        | bit(header.options.normalize, NORMALIZE)
        | bit(header.options.ignore_accents, IGNORE_ACCENTS)
        | bit(header.follows_flags, FOLLOWS_FLAGS)
}

pub(super) fn header_from(id: u64, flags: u8, skip: &[u8], word_chars: &[u8]) -> anyhow::Result<Header> {
    ensure!(flags < 2 * FOLLOWS_FLAGS, "a dictionary has options that this version does not know");
    let options = MatchOptions {
        ignore_case: flags & IGNORE_CASE != 0,
        whole_words: flags & WHOLE_WORDS != 0,
        normalize: flags & NORMALIZE != 0,
        ignore_accents: flags & IGNORE_ACCENTS != 0,
        skip: str::from_utf8(skip)?.to_owned(),
        word_chars: str::from_utf8(word_chars)?.to_owned(),
    };
    Ok(Header { id: DictionaryId(id), options, follows_flags: flags & FOLLOWS_FLAGS != 0 })
}
