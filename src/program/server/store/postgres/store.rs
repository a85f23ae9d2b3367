//! Follows the database and commits to it, through lost connections.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::{Context, bail, ensure};
use tokio::runtime::Runtime;
use tokio::task::JoinHandle;

use super::address::Database;
use super::link::Link;
use super::reading::{self, Position};
use super::{schema, writing};
use crate::Builder;
use crate::program::input::report;
use crate::program::server::state::{Catalog, Change, random_number};
use crate::program::server::store::interface::{Failure, Health, Intent, Store, Unseen, Wake};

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
    wake: Wake,
    /// Each use takes it out, and puts it back if all went well. So an error ends its transaction.
    link: Option<Link>,
    attempt: Option<Attempt>,
    holds_lock: bool,
    /// The last commit that was handed over or made.
    position: Position,
    newest_version: Arc<AtomicI64>,
    trimmed: Instant,
    runtime: Arc<Runtime>,
}

/// Its one thread drives the connection, and so hears notifications while the updater sleeps.
fn runtime() -> anyhow::Result<Runtime> {
    let mut builder = tokio::runtime::Builder::new_multi_thread();
    builder.worker_threads(1).thread_name("postgres").enable_all().build().context("cannot start a thread")
}

pub(crate) fn read(database: &Database, base: &Builder) -> anyhow::Result<Catalog> {
    runtime()?.block_on(async {
        let link = Link::connect(database, drop).await.context("cannot connect to PostgreSQL")?;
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
    let connecting = listen(database.clone(), Arc::clone(&newest_version), Arc::clone(&wake));
    let link = runtime.block_on(connecting).context("cannot connect to PostgreSQL")?;
    runtime.block_on(schema::create_if_absent(&link)).context("cannot create the schema wordsieve")?;
    let loaded = runtime.block_on(reading::everything(&link, base));
    let (catalog, position) = loaded.context("cannot read from PostgreSQL")?;
    accept(&catalog).context("the database is refused and left as it is")?;
    let store = Postgres {
        database,
        base: base.clone(),
        wake,
        link: Some(link),
        attempt: None,
        holds_lock: false,
        position,
        newest_version,
        trimmed: Instant::now(),
        runtime,
    };
    Ok((Box::new(store), catalog))
}

async fn listen(database: Database, newest_version: Arc<AtomicI64>, wake: Wake) -> anyhow::Result<Link> {
    let announce = move |version| {
        newest_version.fetch_max(version, Relaxed);
        wake();
    };
    let link = Link::connect(&database, announce).await?;
    // Some poolers refuse it. Polling finds the same commits, later.
    let _ = link.run("LISTEN wordsieve").await;
    Ok(link)
}

impl Postgres {
    async fn take_link(&mut self) -> anyhow::Result<Link> {
        if let Some(link) = self.link.take().filter(|link| !link.client.is_closed()) {
            return Ok(link);
        }
        let mut attempt = self.attempt.take().unwrap_or_else(|| {
            let connecting =
                listen(self.database.clone(), Arc::clone(&self.newest_version), Arc::clone(&self.wake));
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

    async fn fetch_unseen(&mut self, intent: Intent) -> anyhow::Result<Unseen> {
        let link = self.take_link().await?;
        let reading = reading::log_after(&link, self.position, &self.base);
        let segment = match intent {
            Intent::Read => reading.await?,
            // Both are sent at once, in this order, and the log is read when the lock is held.
            Intent::Write => tokio::try_join!(biased; link.run(writing::LOCK), reading)?.1,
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
                report(format_args!(
                    "loaded version {} afresh, since the log does not lead there from this server's version {}",
                    head.version, self.position.version
                ));
                self.position = head;
                self.newest_version.store(head.version, Relaxed);
                Unseen::Everything(catalog)
            }
        };
        self.holds_lock = intent == Intent::Write && is_all;
        self.link = Some(link);
        Ok(unseen)
    }

    async fn write(&mut self, changes: &[Change]) -> Result<(), Failure> {
        let unchanged =
            |error: anyhow::Error| Failure::Unchanged(error.context("cannot write to PostgreSQL"));
        let holds_lock = std::mem::take(&mut self.holds_lock);
        let link =
            self.link.take().filter(|_| holds_lock).context("the write lock was lost").map_err(unchanged)?;
        let next = Position { version: self.position.version + 1, stamp: random_number().cast_signed() };
        writing::write(&link, changes, self.position, next).await.map_err(unchanged)?;
        match link.run("COMMIT").await {
            Ok(()) => self.link = Some(link),
            Err(error) => {
                drop(link);
                match self.inquire(next).await {
                    Some(true) => {}
                    Some(false) => return Err(unchanged(error)),
                    None => {
                        return Err(Failure::Unknown(error.context("PostgreSQL was lost during the commit")));
                    }
                }
            }
        }
        self.position = next;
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
        link.run(writing::LOCK).await?;
        let outcome = reading::is_committed(&link, self.position, next).await?;
        link.run("ROLLBACK").await?;
        self.link = Some(link);
        Ok(outcome)
    }
}

impl Store for Postgres {
    fn fetch(&mut self, intent: Intent) -> anyhow::Result<Unseen> {
        Arc::clone(&self.runtime).block_on(self.fetch_unseen(intent)).context("PostgreSQL is unavailable")
    }

    fn commit(&mut self, changes: &[Change]) -> Result<(), Failure> {
        Arc::clone(&self.runtime).block_on(self.write(changes))
    }

    fn release(&mut self) {
        if std::mem::take(&mut self.holds_lock) {
            self.link = self.link.take().filter(|link| self.runtime.block_on(link.run("ROLLBACK")).is_ok());
        }
    }

    fn maintain(&mut self) {
        let retention = self.database.retention;
        if self.trimmed.elapsed() < TRIM_EVERY.min(retention) {
            return;
        }
        let Some(link) = self.link.take() else { return };
        let trimmed = self.runtime.block_on(writing::trim(&link, retention));
        if !matches!(trimmed, Ok(false)) {
            self.trimmed = Instant::now();
        }
        match trimmed {
            Ok(_) => self.link = Some(link),
            Err(error) => report(format_args!("cannot trim the log in PostgreSQL: {error:#}")),
        }
    }

    fn health(&self) -> Health {
        let newest = self.newest_version.load(Relaxed).max(self.position.version);
        Health { version: self.position.version.cast_unsigned(), newest_version: newest.cast_unsigned() }
    }

    fn close(self: Box<Self>) -> anyhow::Result<()> {
        Ok(())
    }
}
