//! Where the dictionaries outlast the process: a folder, or a PostgreSQL database that servers share.

mod embedded;
mod flags;
mod net;
#[cfg(feature = "postgres")]
mod postgres;
mod seam;

use std::fmt;
use std::path::PathBuf;

#[cfg(feature = "postgres")]
pub(crate) use postgres::Database;
pub(super) use seam::{Busy, Failure, Health, Intent, News, Store, Wake};

use super::state::Catalog;
use crate::Builder;
use crate::program::input::Escaped;

pub(crate) enum Place {
    Folder(PathBuf),
    #[cfg(feature = "postgres")]
    Postgres(Box<Database>),
}

impl Place {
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

    /// Whether other servers may write it.
    pub(super) fn is_shared(&self) -> bool {
        !matches!(self, Self::Folder(_))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Folder(path) => Escaped::path(path).fmt(f),
            #[cfg(feature = "postgres")]
            Self::Postgres(_) => f.write_str("PostgreSQL"),
        }
    }
}
