//! The replies to commands that look at the dictionaries.

use std::ops::ControlFlow;

use super::info;
use super::meter::{Meter, Stop};
use super::pool::SizeClass;
use super::resp::{ClientScope, Query, QueryKind, Read, Refusal, Replies, Resp};
use super::shared::Server;
use super::state::{Catalog, DictionaryState};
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
    /// Appends the reply, which may be an error, or says in which size class to start again.
    #[inline]
    pub(super) fn write(&mut self, read: &Read) -> Result<(), SizeClass> {
        let start = self.replies.bytes.len();
        let Err(stop) = self.try_write(read) else { return Ok(()) };
        self.replies.bytes.truncate(start);
        match stop {
            Stop::MoveTo(class) => return Err(class),
            Stop::Refused(refusal) => self.replies.refusal(&refusal),
        }
        Ok(())
    }

    #[inline]
    fn try_write(&mut self, read: &Read) -> Result<(), Stop> {
        match read {
            Read::Query(search) => {
                let searched = self.search(search);
                if !matches!(searched, Err(Stop::MoveTo(_))) {
                    self.server.queries.add(1);
                }
                searched?;
            }
            Read::Page(page) => {
                let dictionary = self.dictionary(&page.name)?;
                self.server.bookmarks.page(dictionary, page, self.resp, &mut self.meter, self.replies)?;
            }
            Read::Describe(name) => info::describe(name, self.dictionary(name)?, self.resp, self.replies),
            Read::List => self.list()?,
            Read::Info => self.replies.string(info::text(self.server, self.catalog)),
            Read::Clients(ClientScope::Own) => self.replies.string(self.meter.slot.summary().to_string()),
            Read::Clients(ClientScope::All) => self.list_clients()?,
            Read::SlowLog(command) => self.server.slow_log.answer(*command, self.replies),
        }
        Ok(())
    }

    #[inline]
    fn dictionary(&self, name: &[u8]) -> Result<&'a DictionaryState, Refusal> {
        match self.catalog.get(name) {
            Some(dictionary) => Ok(dictionary),
            None => Err(Refusal::new(format_args!("no dictionary is called {}", Excerpt(name)))),
        }
    }

    fn list_clients(&mut self) -> Result<(), Stop> {
        self.meter.leave_connection()?;
        let lines: String = self.server.clients.summaries().iter().map(ToString::to_string).collect();
        self.meter.reply(lines.len())?;
        self.replies.string(lines);
        Ok(())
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
    fn search(&mut self, Query { name, text, kind }: &Query) -> Result<(), Stop> {
        let dictionary = self.dictionary(name)?;
        self.meter.search(dictionary.work(text))?;
        let start = self.replies.bytes.len();
        match *kind {
            QueryKind::Words => self.each_match(dictionary, MatchKind::Distinct, text, |this, found| {
                this.write_word(found);
                Ok(())
            })?,
            QueryKind::Any => self.replies.integer(usize::from(dictionary.snapshot.is_match(text))),
            QueryKind::Matches { kind, unit, labels } => {
                let mut offsets = Offsets::new(text, unit);
                self.each_match(dictionary, kind, text, |this, found| {
                    let range = offsets.range(found.range());
                    this.replies.array(3 + usize::from(labels));
                    this.replies.integer(range.start);
                    this.replies.integer(range.end);
                    this.write_word(found);
                    if labels {
                        let label = dictionary.label(found.value());
                        this.meter.reply(this.replies.bytes.len() - start + label.map_or(0, <[u8]>::len))?;
                        this.replies.string_or_null(this.resp, label);
                    }
                    Ok(())
                })?;
            }
            QueryKind::Mask(mask) => {
                let masked = dictionary.snapshot.mask(text, mask);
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
        dictionary: &DictionaryState,
        kind: MatchKind,
        text: &[u8],
        mut write_item: impl FnMut(&mut Self, Match<'_>) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let (start, mut count) = (self.replies.bytes.len(), 0);
        let searched = dictionary.snapshot.try_for_each(kind, text, |found| {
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
