//! The prefilter for one word: its rarest bytes, compared in place, as in memchr's packed pair search. A third
//! byte is tested where the pair hits.

/// Only these first bytes of a word are chosen from, so that the loads stay within a window.
pub(super) const REACH: usize = 64;

/// Bytes that texts are full of, the commonest first: the first bytes of Cyrillic, Latin and Chinese
/// characters, English letters by their frequency, the second bytes of common Russian letters, digits
/// and punctuation. Any other byte counts as rare.
const COMMON: &[u8] =
    b"\xD0\xD1 \0e\xE5\xE4\xE3\xE6\xE7\xE8\xC3taoinsr\xBE\xB5\xB0\xB8\xBD\x82\x81\x80hldcu01\n.,mfp/2gwyb-vk";

/// How common each byte is; 0 for a rare one.
pub(super) static COMMONNESS: [u8; 256] = {
    let mut commonness = [0; 256];
    let mut rank = 0;
    while rank < COMMON.len() {
        commonness[COMMON[rank] as usize] = (COMMON.len() - rank) as u8;
        rank += 1;
    }
    commonness
};

/// Three bytes of a word, the rarest first, and where they are. A shorter word repeats one.
#[derive(Clone, Copy)]
pub(crate) struct RareBytes {
    pub(super) bytes: [u8; 3],
    pub(super) offsets: [u8; 3],
}

impl RareBytes {
    pub(super) fn of(key: &[u8]) -> Self {
        let key = &key[..key.len().min(REACH)];
        let mut rare = Self { bytes: [0; 3], offsets: [0; 3] };
        for choice in 0..3 {
            let offset = (0..key.len()).min_by_key(|&offset| {
                let is_taken = rare.offsets[..choice].contains(&(offset as u8));
                let is_repeat = rare.bytes[..choice].contains(&key[offset]);
                (is_taken, is_repeat, COMMONNESS[usize::from(key[offset])])
            });
            let offset = offset.expect("a key is not empty");
            rare.bytes[choice] = key[offset];
            rare.offsets[choice] = offset as u8;
        }
        rare
    }

    pub(super) fn to_bits(self) -> u64 {
        let ([a, b, c], [x, y, z]) = (self.bytes, self.offsets);
        u64::from_le_bytes([a, b, c, x, y, z, 0, 0])
    }

    pub(super) fn from_bits(bits: u64) -> Self {
        let [a, b, c, x, y, z, ..] = bits.to_le_bytes();
        Self { bytes: [a, b, c], offsets: [x, y, z] }
    }
}
