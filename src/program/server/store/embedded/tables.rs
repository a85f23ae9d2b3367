//! The tables of the embedded store. Nothing of the engine is stored. docs/server-storage.md describes both formats.

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail};
use redb::{
    Database, ReadTransaction, ReadableDatabase, ReadableTable, TableDefinition, TableError, WriteTransaction,
};

use super::folder::builder;
use crate::dictionary::List;
use crate::program::server::state::{Catalog, Change, DictionaryId, Header, Loader, Name, Presence};
use crate::program::server::store::header::{StoredHeader, header_from};
use crate::program::server::store::net_changes::NetChanges;
use crate::{Builder, Options};

pub(super) const FORMAT: u64 = 2;
const META: TableDefinition<'_, &str, u64> = TableDefinition::new("meta");
const NAMES: TableDefinition<'_, u64, &[u8]> = TableDefinition::new("names");
/// The flags, the skipped characters and the word characters.
const OPTIONS: TableDefinition<'_, u64, (u8, &[u8], &[u8])> = TableDefinition::new("options");
const FORMAT_1_WORDS: TableDefinition<'_, &[u8], ()> = TableDefinition::new("words");

/// From a word to its label.
type ListTable<'a> = TableDefinition<'a, &'static [u8], Option<&'static [u8]>>;

/// Each list has a table of its own, so that a drop frees pages and does not delete rows.
fn list_table_name(id: DictionaryId, list: List) -> String {
    match list {
        List::Words => format!("words/{}", id.0),
        List::Allowed => format!("allowed/{}", id.0),
    }
}

pub(super) struct Contents {
    pub(super) format: u64,
    pub(super) commits: u64,
    pub(super) catalog: Catalog,
}

pub(super) fn read(database: &dyn ReadableDatabase, base: &Builder) -> anyhow::Result<Contents> {
    let transaction = database.begin_read()?;
    let meta = transaction.open_table(META).context("it is not a wordsieve store")?;
    let number = |name| {
        anyhow::Ok(meta.get(name)?.with_context(|| format!("it is damaged: {name} is missing"))?.value())
    };
    let format = number("format")?;
    let (commits, catalog) = match format {
        1 => {
            let options = Options {
                ignore_case: number("ignore_case")? != 0,
                whole_words: number("whole_words")? != 0,
                ..Options::default()
            };
            (0, read_format_1(&transaction, options, base)?)
        }
        FORMAT => (number("commits")?, read_format_2(&transaction, base)?),
        _ => bail!(
            "it has format {format}, and this version reads formats 1 and {FORMAT}; use a newer wordsieve"
        ),
    };
    Ok(Contents { format, commits, catalog })
}

fn read_format_1(transaction: &ReadTransaction, options: Options, base: &Builder) -> anyhow::Result<Catalog> {
    let mut loader = Loader::new(Header { follows_flags: true, ..Header::new(options) }, base);
    for row in transaction.open_table(FORMAT_1_WORDS)?.iter()? {
        loader.push(List::Words, row?.0.value(), None);
    }
    let mut catalog = Catalog::default();
    catalog.insert(Name::of_default(), Arc::new(loader.finish()?));
    Ok(catalog)
}

fn read_format_2(transaction: &ReadTransaction, base: &Builder) -> anyhow::Result<Catalog> {
    let all_options = transaction.open_table(OPTIONS)?;
    let mut catalog = Catalog::default();
    for row in transaction.open_table(NAMES)?.iter()? {
        let (id, name) = row?;
        let options = all_options.get(id.value())?.context("it is damaged: a dictionary has no options")?;
        let (flags, skip, word_chars) = options.value();
        let mut loader = Loader::new(header_from(id.value(), flags, skip, word_chars)?, base);
        for list in [List::Words, List::Allowed] {
            let table_name = list_table_name(DictionaryId(id.value()), list);
            let table = match transaction.open_table(ListTable::new(&table_name)) {
                Err(TableError::TableDoesNotExist(_)) => continue,
                table => table?,
            };
            for row in table.iter()? {
                let (word, label) = row?;
                loader.push(list, word.value(), label.value());
            }
        }
        catalog.insert(Name::new(name.value())?, Arc::new(loader.finish()?));
    }
    Ok(catalog)
}

pub(super) fn commits(database: &Database) -> Result<u64, redb::Error> {
    let meta = database.begin_read()?.open_table(META)?;
    Ok(meta.get("commits")?.map_or(0, |commits| commits.value()))
}

/// Makes a new store that holds `catalog`.
pub(super) fn create(path: &Path, catalog: &Catalog) -> Result<(), redb::Error> {
    let mut changes = Vec::new();
    for (name, dictionary) in catalog.iter() {
        changes.push(Change::Create { name: name.clone(), dictionary: Arc::clone(dictionary) });
    }
    let database = builder().create(path)?;
    let transaction = write(&database, &changes, 0)?;
    transaction.open_table(META)?.insert("format", FORMAT)?;
    transaction.open_table(NAMES)?;
    transaction.open_table(OPTIONS)?;
    transaction.commit()?;
    Ok(database.close()?)
}

/// Writes `changes` as commit `number`, in a transaction that the caller commits.
pub(super) fn write(
    database: &Database,
    changes: &[Change],
    number: u64,
) -> Result<WriteTransaction, redb::Error> {
    let net = NetChanges::of(changes);
    let mut transaction = database.begin_write()?;
    // With one phase, damage to the last commit would look like a crash in it and be rolled back unnoticed.
    transaction.set_two_phase_commit(true);
    transaction.open_table(META)?.insert("commits", number)?;

    for &id in &net.dropped {
        transaction.open_table(NAMES)?.remove(id.0)?;
        transaction.open_table(OPTIONS)?.remove(id.0)?;
        for list in [List::Words, List::Allowed] {
            transaction.delete_table(ListTable::new(&list_table_name(id, list)))?;
        }
    }
    for (id, created) in &net.created {
        let header = StoredHeader::of(created.header);
        let row = (header.flags, header.skip.as_bytes(), header.word_chars.as_bytes());
        transaction.open_table(NAMES)?.insert(id.0, created.name.bytes())?;
        transaction.open_table(OPTIONS)?.insert(id.0, row)?;
    }
    for (id, name) in &net.renamed {
        transaction.open_table(NAMES)?.insert(id.0, name.bytes())?;
    }
    for (id, list, entries) in net.lists() {
        let mut table = transaction.open_table(ListTable::new(&list_table_name(id, list)))?;
        for entry in entries.iter() {
            match entry.presence {
                Presence::Present { label } => table.insert(entry.word, label)?,
                Presence::Absent => table.remove(entry.word)?,
            };
        }
    }
    Ok(transaction)
}
