//! Lists a dictionary's words a page at a time.
//!
//! Each word's value is a number that grows with every add, and a cursor is the number to go on from. So
//! a cursor survives updates and rebuilds, and an abandoned listing holds nothing in memory.

use std::collections::VecDeque;

use parking_lot::Mutex;

use super::meter::{Meter, Stop};
use super::resp::{Page, Refusal, Replies, Resp};
use super::state::DictionaryState;
use crate::dictionary::{Bookmark, List};

/// Without its bookmark, a page costs a pass over the words before it.
const MAX_BOOKMARKS: usize = 64;

/// Where the latest pages ended, by their cursors.
#[derive(Default)]
pub(super) struct Bookmarks(Mutex<VecDeque<(u64, Bookmark)>>);

impl Bookmarks {
    fn find(&self, cursor: u64) -> Option<Bookmark> {
        self.0.lock().iter().rfind(|(at, _)| *at == cursor).map(|(_, bookmark)| bookmark.clone())
    }

    fn keep(&self, cursor: u64, bookmark: Bookmark) {
        let mut bookmarks = self.0.lock();
        if bookmarks.len() == MAX_BOOKMARKS {
            bookmarks.pop_front();
        }
        bookmarks.push_back((cursor, bookmark));
    }

    /// Replies with the next cursor, 0 at the end, and as many of the page's words as fit in a reply.
    pub(super) fn page(
        &self,
        dictionary: &DictionaryState,
        page: &Page,
        resp: Resp,
        meter: &mut Meter<'_>,
        replies: &mut Replies,
    ) -> Result<(), Stop> {
        if page.cursor != 0 && !dictionary.numbers.contains(&page.cursor) {
            let message =
                "the cursor is not from this dictionary in this run of the server; start again at 0";
            return Err(Refusal::new(message).into());
        }
        meter.leave_connection()?;
        let (start, limit) = (replies.bytes.len(), meter.reply_limit);
        let (mut listed, mut word, mut next) = (0, Vec::new(), 0);
        let entries = dictionary.snapshot.entries(List::Words, self.find(page.cursor).as_ref());
        for entry in entries.skip_while(|entry| entry.value() < page.cursor) {
            word.clear();
            entry.write_word(&mut word);
            let label = if page.labels { dictionary.label(entry.value()) } else { None };
            let bytes = replies.bytes.len() - start + word.len() + label.map_or(0, <[u8]>::len);
            if bytes > limit && listed == 0 {
                return Err(
                    Refusal::new(format_args!("a word is over the reply limit of {limit} bytes")).into()
                );
            }
            if bytes > limit || listed == page.count {
                next = entry.value();
                self.keep(next, entry.bookmark());
                break;
            }
            meter.reply(bytes)?;
            if page.labels {
                replies.array(2);
            }
            replies.string(&word);
            if page.labels {
                replies.string_or_null(resp, label);
            }
            listed += 1;
        }
        replies.insert(start, |replies| {
            replies.array(2);
            replies.string(next.to_string());
            replies.array(listed);
        });
        Ok(())
    }
}
