//! The replies to commands that look at the dictionaries.

use std::ops::ControlFlow;

use super::info;
use super::meter::{Meter, Stop};
use super::pool::Lane;
use super::resp::{Read, Refusal, Replies, Resp, Search, Want};
use super::shared::Server;
use super::state::{Catalog, Edition};
use crate::program::input::Excerpt;
use crate::{Match, MatchKind, Offsets};

/// One reply in the making.
pub(super) struct Answer<'a> {
    pub(super) server: &'a Server,
    pub(super) catalog: &'a Catalog,
    pub(super) resp: Resp,
    pub(super) meter: Meter<'a>,
    pub(super) replies: &'a mut Replies,
    /// Working memory.
    pub(super) word: &'a mut Vec<u8>,
}

impl<'a> Answer<'a> {
    /// Appends the reply, which may be an error, or says in which lane to start again.
    #[inline]
    pub(super) fn write(&mut self, read: &Read) -> Result<(), Lane> {
        let start = self.replies.bytes.len();
        let Err(stop) = self.try_write(read) else { return Ok(()) };
        self.replies.bytes.truncate(start);
        match stop {
            Stop::MoveTo(lane) => return Err(lane),
            Stop::Refused(refusal) => self.replies.refusal(&refusal),
        }
        Ok(())
    }

    #[inline]
    fn try_write(&mut self, read: &Read) -> Result<(), Stop> {
        match read {
            Read::Search(search) => {
                let searched = self.search(search);
                if !matches!(searched, Err(Stop::MoveTo(_))) {
                    self.server.queries.add(1);
                }
                searched?;
            }
            Read::Page(page) => {
                let edition = self.edition(&page.name)?;
                self.server.bookmarks.page(edition, page, self.resp, &mut self.meter, self.replies)?;
            }
            Read::Describe(name) => info::describe(name, self.edition(name)?, self.resp, self.replies),
            Read::List => self.list()?,
            Read::Info => self.replies.string(info::text(self.server, self.catalog)),
        }
        Ok(())
    }

    #[inline]
    fn edition(&self, name: &[u8]) -> Result<&'a Edition, Refusal> {
        match self.catalog.get(name) {
            Some(edition) => Ok(edition),
            None => Err(Refusal::new(format_args!("no dictionary is called {}", Excerpt(name)))),
        }
    }

    fn list(&mut self) -> Result<(), Stop> {
        let start = self.replies.bytes.len();
        self.replies.array(self.catalog.len());
        for (name, _) in self.catalog.iter() {
            self.replies.string(name.bytes());
            self.meter.reply(self.replies.bytes.len() - start)?;
        }
        Ok(())
    }

    #[inline]
    fn search(&mut self, Search { name, text, want }: &Search) -> Result<(), Stop> {
        let edition = self.edition(name)?;
        self.meter.search(edition.work(text))?;
        let start = self.replies.bytes.len();
        match *want {
            Want::Words => self.each_match(edition, MatchKind::Distinct, text, |this, found| {
                this.write_word(found);
                Ok(())
            })?,
            Want::Any => self.replies.integer(usize::from(edition.snapshot.is_match(text))),
            Want::Matches { kind, unit, labels } => {
                let mut offsets = Offsets::new(text, unit);
                self.each_match(edition, kind, text, |this, found| {
                    let range = offsets.range(found.range());
                    this.replies.array(3 + usize::from(labels));
                    this.replies.integer(range.start);
                    this.replies.integer(range.end);
                    this.write_word(found);
                    if labels {
                        let label = edition.label(found.value());
                        this.meter.reply(this.replies.bytes.len() - start + label.map_or(0, <[u8]>::len))?;
                        this.replies.string_or_null(this.resp, label);
                    }
                    Ok(())
                })?;
            }
            Want::Mask(mask) => {
                let masked = edition.snapshot.mask(text, mask);
                self.meter.reply(masked.len())?;
                self.replies.string(masked);
            }
        }
        Ok(())
    }

    /// Writes an array with one item for each match.
    #[inline]
    fn each_match(
        &mut self,
        edition: &Edition,
        kind: MatchKind,
        text: &[u8],
        mut write_item: impl FnMut(&mut Self, Match<'_>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (start, mut count) = (self.replies.bytes.len(), 0);
        let searched = edition.snapshot.try_for_each(kind, text, |found| {
            count += 1;
            match write_item(self, found).and_then(|()| self.meter.reply(self.replies.bytes.len() - start)) {
                Ok(()) => ControlFlow::Continue(()),
                Err(stop) => ControlFlow::Break(stop),
            }
        });
        if let ControlFlow::Break(stop) = searched {
            return Err(stop);
        }
        self.replies.insert(start, |replies| replies.array(count));
        Ok(())
    }

    #[inline]
    fn write_word(&mut self, found: Match<'_>) {
        self.word.clear();
        found.write_word(self.word);
        self.replies.string(&self.word);
    }
}
