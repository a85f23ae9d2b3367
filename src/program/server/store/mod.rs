//! Where the dictionaries outlast the process: a folder, or a PostgreSQL database that servers share.

mod embedded;
mod header;
mod interface;
mod net_changes;
#[cfg(feature = "postgres")]
mod postgres;

use std::fmt;
use std::path::PathBuf;

pub(super) use interface::{Busy, Failure, Health, Intent, Store, Unseen, Wake};
#[cfg(feature = "postgres")]
pub(crate) use postgres::Database;

use super::state::Catalog;
use crate::Builder;
use crate::program::input::Escaped;

pub(crate) enum StoreLocation {
    Folder(PathBuf),
    #[cfg(feature = "postgres")]
    Postgres(Box<Database>),
}

impl StoreLocation {
    /// Reads what is stored, and changes nothing.
    pub(super) fn read(&self, base: &Builder) -> anyhow::Result<Catalog> {
        match self {
            Self::Folder(path) => embedded::read(path, base),
            #[cfg(feature = "postgres")]
            Self::Postgres(database) => postgres::read(database, base),
        }
    }

    /// Reads what is stored, and makes the store if there is none. If `accept` refuses what it holds, the
    /// store is left as it is.
    #[cfg_attr(not(feature = "postgres"), expect(unused_variables, reason = "no one else writes a folder"))]
    pub(super) fn open(
        &self,
        base: &Builder,
        wake: Wake,
        accept: impl FnOnce(&Catalog) -> anyhow::Result<()>,
    ) -> anyhow::Result<(Box<dyn Store>, Catalog)> {
        match self {
            Self::Folder(path) => embedded::open(path, base, accept),
            #[cfg(feature = "postgres")]
            Self::Postgres(database) => postgres::open(database, base, wake, accept),
        }
    }

    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Folder(_) => "folder",
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => "postgres",
        }
    }

    /// Whether other servers may write it.
    pub(super) fn is_shared(&self) -> bool {
        !matches!(self, Self::Folder(_))
    }
}

impl fmt::Display for StoreLocation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(path) => Escaped::path(path).fmt(f),
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => f.write_str("PostgreSQL"),
        }
    }
}
