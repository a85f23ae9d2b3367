//! Words of one or two bytes match almost everywhere, and a query for distinct words needs each only once.

use crate::filter::Survivors;
use crate::text::Padded;

pub(super) const SHORT_BYTES: usize = 2;
const PAIRS: usize = 1 << 16;

/// The bytes and the pairs of bytes that one query has met.
#[derive(Default)]
pub(super) struct ShortKeys {
    /// For each pair and then each byte, the last query that met it. Empty until it is first needed.
    met_in: Vec<u8>,
    query: u8,
    is_current: bool,
}

impl ShortKeys {
    #[inline]
    pub(super) fn begin(&mut self) {
        self.is_current = false;
    }

    /// Leaves in `survivors` the positions before `starts` where the next `len` bytes are new to the query.
    pub(super) fn firsts(&mut self, len: usize, text: Padded<'_>, starts: usize, survivors: &mut Survivors) {
        if !std::mem::replace(&mut self.is_current, true) {
            if self.met_in.is_empty() || self.query == u8::MAX {
                (self.met_in, self.query) = (vec![0; PAIRS + 256], 0);
            }
            self.query += 1;
        }
        let (query, (pairs, bytes)) = (self.query, self.met_in.split_at_mut(PAIRS));
        let (pairs, bytes) = (&mut pairs[..PAIRS], &mut bytes[..256]);
        let text = &text.with_padding()[..=starts];
        if len == 1 {
            survivors.fill(
                text[..starts]
                    .iter()
                    .map(|&byte| std::mem::replace(&mut bytes[usize::from(byte)], query) != query),
            );
        } else {
            let keys = text.windows(2).map(|pair| usize::from(u16::from_le_bytes([pair[0], pair[1]])));
            survivors.fill(keys.map(|key| std::mem::replace(&mut pairs[key], query) != query));
        }
    }
}
