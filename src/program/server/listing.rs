//! Lists the words a page at a time.
//!
//! Each word's value is a number that grows with every add, and a cursor is the number to go on from. So
//! a cursor survives updates and rebuilds, and an abandoned listing holds nothing in memory.

use std::collections::VecDeque;
use std::time::SystemTime;

use parking_lot::Mutex;

use super::reply::{Refusal, Replies};
use crate::Snapshot;
use crate::dictionary::{Bookmark, List};

/// Without its bookmark, a page costs a pass over the words before it.
const BOOKMARKS: usize = 64;

pub(super) struct Listing {
    first_number: u64,
    bookmarks: Mutex<VecDeque<(u64, Bookmark)>>,
}

impl Listing {
    pub(super) fn new() -> Self {
        // Numbers start from the clock and grow more slowly, which tells a cursor of an earlier start.
        let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |time| time.as_nanos() as u64);
        Self { first_number: now.max(1), bookmarks: Mutex::default() }
    }

    pub(super) fn first_number(&self) -> u64 {
        self.first_number
    }

    /// Replies with the next cursor, 0 at the end, and up to `count` words within `max_bytes`.
    pub(super) fn page(
        &self,
        snapshot: &Snapshot,
        cursor: u64,
        count: usize,
        max_bytes: usize,
        replies: &mut Replies,
    ) -> Result<(), Refusal> {
        if (1..self.first_number).contains(&cursor) {
            return Err(Refusal::new("the cursor is not from this run of the server; start again at 0"));
        }
        let bookmark =
            self.bookmarks.lock().iter().rfind(|(at, _)| *at == cursor).map(|(_, mark)| mark.clone());
        let start = replies.bytes.len();
        let (mut listed, mut spelling, mut next) = (0, Vec::new(), 0);
        for word in snapshot.entries(List::Words, bookmark.as_ref()).skip_while(|word| word.value() < cursor)
        {
            spelling.clear();
            word.write_word(&mut spelling);
            if listed == count || replies.bytes.len() - start + spelling.len() > max_bytes {
                if listed == 0 {
                    return Err(Refusal::new(format_args!(
                        "a word is over the reply limit of {max_bytes} bytes"
                    )));
                }
                next = word.value();
                let mut bookmarks = self.bookmarks.lock();
                bookmarks.push_back((next, word.bookmark()));
                let excess = bookmarks.len().saturating_sub(BOOKMARKS);
                bookmarks.drain(..excess);
                break;
            }
            replies.string(&spelling);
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
