//! Follows the database and commits to it, through lost connections.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use tokio::runtime::Runtime;
use tokio::task::JoinHandle;
use tokio_postgres::error::SqlState;

use super::address::Database;
use super::link::{Announce, Link, has_code};
use super::reading::{self, LogSegment, Position};
use super::{hosts, lock, schema, writing};
use crate::Builder;
use crate::program::server::log::limited;
use crate::program::server::state::{Catalog, Change, random_number};
use crate::program::server::store::interface::{Busy, Failure, Health, Intent, Store, Unseen, Wake};

/// An attempt to connect goes on in the background after this, and updates are refused meanwhile.
const CONNECT_WAIT: Duration = Duration::from_secs(1);
/// For so long, a server whose connection broke during a commit tries to learn the outcome.
const INQUIRY: Duration = Duration::from_secs(2);
const INQUIRY_PAUSE: Duration = Duration::from_millis(100);
const TRIM_EVERY: Duration = Duration::from_secs(5);

struct Attempt {
    task: JoinHandle<anyhow::Result<Link>>,
    started: Instant,
}

struct Postgres {
    database: Database,
    base: Builder,
    announce: Announce,
    /// Each use takes it out, and puts it back if all went well. So an error ends its transaction.
    link: Option<Link>,
    attempt: Option<Attempt>,
    holds_lock: bool,
    /// The last commit that was handed over or made.
    position: Position,
    /// The last commit that this server knows to be as safe as the database makes its commits. Another
    /// server's may be visible although its wait for a standby was cut short.
    confirmed: Option<Position>,
    newest_version: Arc<AtomicI64>,
    stored_bytes: u64,
    next_trim: Instant,
    runtime: Arc<Runtime>,
}

/// Its one thread drives the connection, and so hears notifications while the updater sleeps.
fn runtime() -> anyhow::Result<Runtime> {
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(1).thread_name("postgres").enable_all().build().context("cannot start a thread")
}

pub(crate) fn read(database: &Database, base: &Builder) -> anyhow::Result<Catalog> {
    runtime()?.block_on(async {
        let announce: Announce = Arc::new(drop);
        let link = hosts::connect(database, &announce).await.context("cannot connect to PostgreSQL")?;
        ensure!(schema::exists(&link).await?, "the database holds no schema wordsieve");
        Ok(reading::everything(&link, base).await.context("cannot read from PostgreSQL")?.0)
    })
}

pub(crate) fn open(
    database: &Database,
    base: &Builder,
    wake: Wake,
    accept: impl FnOnce(&Catalog) -> anyhow::Result<()>,
) -> anyhow::Result<(Box<dyn Store>, Catalog)> {
    let (database, runtime) = (database.for_writing(), Arc::new(runtime()?));
    let newest_version = Arc::new(AtomicI64::new(0));
    let announce = announcer(Arc::clone(&newest_version), wake);
    let connecting = connect(database.clone(), Arc::clone(&announce));
    let link = runtime.block_on(connecting).context("cannot connect to PostgreSQL")?;
    runtime.block_on(schema::create_if_absent(&link)).context("cannot create the schema wordsieve")?;
    let loaded = runtime.block_on(reading::everything(&link, base));
    let (catalog, position) = loaded.context("cannot read from PostgreSQL")?;
    accept(&catalog).context("the database is refused and left as it is")?;
    let stored_bytes =
        runtime.block_on(reading::stored_bytes(&link)).context("cannot read from PostgreSQL")?;
    let store = Postgres {
        database,
        base: base.clone(),
        announce,
        link: Some(link),
        attempt: None,
        holds_lock: false,
        position,
        confirmed: None,
        newest_version,
        stored_bytes: stored_bytes.unwrap_or(0),
        next_trim: Instant::now(),
        runtime,
    };
    Ok((Box::new(store), catalog))
}

fn announcer(newest_version: Arc<AtomicI64>, wake: Wake) -> Announce {
    Arc::new(move |version| {
        newest_version.fetch_max(version, Relaxed);
        wake();
    })
}

async fn connect(database: Database, announce: Announce) -> anyhow::Result<Link> {
    let link = hosts::connect(&database, &announce).await?;
    // Some poolers refuse it. Polling finds the same commits, later.
    if database.listens
        && let Err(error) = link.run("LISTEN wordsieve").await
    {
        limited!(warn, "LISTEN failed, so other servers' commits are found by polling: {error:#}");
    }
    Ok(link)
}

fn unchanged(error: anyhow::Error) -> Failure {
    Failure::Unchanged(error.context("cannot write to PostgreSQL"))
}

fn unconfirmed(error: anyhow::Error) -> Failure {
    Failure::Unknown(error.context("PostgreSQL did not confirm the commit"))
}

impl Postgres {
    async fn take_link(&mut self) -> anyhow::Result<Link> {
        if let Some(link) = self.link.take().filter(|link| !link.client.is_closed()) {
            return Ok(link);
        }
        let mut attempt = self.attempt.take().unwrap_or_else(|| {
            let connecting = connect(self.database.clone(), Arc::clone(&self.announce));
            Attempt { task: tokio::spawn(connecting), started: Instant::now() }
        });
        match tokio::time::timeout_at((attempt.started + CONNECT_WAIT).into(), &mut attempt.task).await {
            Ok(connected) => connected?,
            Err(_) => {
                self.attempt = Some(attempt);
                bail!("it has not accepted a connection yet")
            }
        }
    }

    /// The log after this server's position, read under the write lock.
    async fn lock_and_read(&self, link: &Link) -> anyhow::Result<Option<LogSegment>> {
        // The second try is for after a frozen server has been removed.
        for _ in 0..2 {
            // Both are sent at once, in this order, and the log is read when the lock is held.
            let reading = reading::log_after(link, self.position, &self.base);
            let (locked, segment) = tokio::join!(biased; lock::take(link), reading);
            match locked {
                Err(error) if error.is::<Busy>() => link.run("ROLLBACK").await?,
                locked => return locked.and(segment),
            }
            match lock::end_frozen_holder(link).await {
                Ok(true) => {
                    limited!(warn, "ended the database session of a server that froze with the write lock")
                }
                Ok(false) => break,
                Err(error) => {
                    limited!(warn, "cannot end the session of a frozen server: {error:#}");
                    break;
                }
            }
        }
        bail!(Busy)
    }

    async fn fetch_unseen(&mut self, intent: Intent) -> anyhow::Result<Unseen> {
        let link = self.take_link().await?;
        let read = match intent {
            Intent::Read => reading::log_after(&link, self.position, &self.base).await,
            Intent::Write => self.lock_and_read(&link).await,
        };
        let segment = match read {
            Err(error) if error.is::<Busy>() => {
                self.link = Some(link);
                return Err(error);
            }
            // The log takes longer than the role's `statement_timeout`, which a fresh load switches off.
            Err(error) if intent == Intent::Read && has_code(&error, &SqlState::QUERY_CANCELED) => None,
            read => read?,
        };
        let is_all = segment.as_ref().is_some_and(|segment| segment.end == segment.head);
        if intent == Intent::Write && !is_all {
            // The others need not wait while this server catches up.
            link.run("ROLLBACK").await?;
        }
        let unseen = match segment {
            Some(segment) if segment.end == self.position => Unseen::None,
            Some(segment) => {
                self.position = segment.end;
                self.newest_version.fetch_max(segment.head.version, Relaxed);
                Unseen::Changes { changes: segment.changes, is_all }
            }
            None => {
                let (catalog, head) = reading::everything(&link, &self.base).await?;
                limited!(
                    warn,
                    "loaded version {} afresh, since the log does not lead there from this server's version {}",
                    head.version,
                    self.position.version
                );
                self.position = head;
                self.newest_version.store(head.version, Relaxed);
                Unseen::Everything(catalog)
            }
        };
        self.holds_lock = intent == Intent::Write && is_all;
        self.link = Some(link);
        Ok(unseen)
    }

    fn take_locked_link(&mut self) -> Result<Link, Failure> {
        let holds_lock = std::mem::take(&mut self.holds_lock);
        self.link.take().filter(|_| holds_lock).context("the write lock was lost").map_err(unchanged)
    }

    async fn write(&mut self, changes: &[Change]) -> Result<(), Failure> {
        let link = self.take_locked_link()?;
        let next = Position { version: self.position.version + 1, stamp: random_number().cast_signed() };
        writing::write(&link, changes, self.position, next).await.map_err(unchanged)?;
        match link.commit().await {
            Ok(()) => self.link = Some(link),
            Err(error) => {
                drop(link);
                match self.inquire(next).await {
                    Some(true) => {}
                    Some(false) => return Err(unchanged(error)),
                    None => return Err(unconfirmed(error)),
                }
            }
        }
        (self.position, self.confirmed) = (next, Some(next));
        Ok(())
    }

    async fn trim_and_measure(&mut self, link: &Link) -> anyhow::Result<()> {
        let is_all = writing::trim(link, self.database.retention).await?;
        if !is_all {
            self.next_trim = Instant::now();
        }
        self.stored_bytes = reading::stored_bytes(link).await?.unwrap_or(self.stored_bytes);
        Ok(())
    }

    /// Whether the commit `next` happened, if that can be learnt soon.
    async fn inquire(&mut self, next: Position) -> Option<bool> {
        let started = Instant::now();
        while started.elapsed() < INQUIRY {
            match self.inquire_once(next).await {
                Ok(outcome) => return outcome,
                Err(_) => tokio::time::sleep(INQUIRY_PAUSE).await,
            }
        }
        None
    }

    async fn inquire_once(&mut self, next: Position) -> anyhow::Result<Option<bool>> {
        let link = self.take_link().await?;
        lock::take(&link).await?;
        let outcome = reading::is_committed(&link, self.position, next).await?;
        if outcome == Some(true) {
            // So far only the primary is known to have it. A later commit is safe only when this one is.
            link.commit().await?;
        } else {
            link.run("ROLLBACK").await?;
        }
        self.link = Some(link);
        Ok(outcome)
    }
}

impl Store for Postgres {
    fn fetch(&mut self, intent: Intent) -> anyhow::Result<Unseen> {
        let fetched = Arc::clone(&self.runtime).block_on(self.fetch_unseen(intent));
        fetched.map_err(
            |error| if error.is::<Busy>() { error } else { error.context("PostgreSQL is unavailable") },
        )
    }

    fn commit(&mut self, changes: &[Change]) -> Result<(), Failure> {
        Arc::clone(&self.runtime).block_on(self.write(changes))
    }

    fn confirm(&mut self) -> Result<(), Failure> {
        if self.holds_lock && self.confirmed != Some(self.position) {
            let link = self.take_locked_link()?;
            self.runtime.block_on(link.commit()).map_err(unconfirmed)?;
            (self.link, self.confirmed) = (Some(link), Some(self.position));
        }
        Ok(())
    }

    fn release(&mut self) {
        if std::mem::take(&mut self.holds_lock) {
            self.link = self.link.take().filter(|link| self.runtime.block_on(link.run("ROLLBACK")).is_ok());
        }
    }

    fn maintain(&mut self) {
        if Instant::now() < self.next_trim {
            return;
        }
        let Some(link) = self.link.take() else { return };
        self.next_trim = Instant::now() + TRIM_EVERY.min(self.database.retention);
        match Arc::clone(&self.runtime).block_on(self.trim_and_measure(&link)) {
            Ok(()) => self.link = Some(link),
            Err(error) => limited!(warn, "cannot trim the log in PostgreSQL: {error:#}"),
        }
    }

    fn health(&self) -> Health {
        let newest = self.newest_version.load(Relaxed).max(self.position.version);
        Health {
            version: self.position.version.cast_unsigned(),
            newest_version: newest.cast_unsigned(),
            bytes: self.stored_bytes,
        }
    }

    fn close(self: Box<Self>) -> anyhow::Result<()> {
        Ok(())
    }
}
