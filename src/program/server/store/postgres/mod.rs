//! The store in PostgreSQL, which any number of servers share.
//!
//! A writer locks the one row of `head`, catches up, and commits its changes to the tables and to a log
//! under the next version. The lock puts all commits in one order without gaps. Each commit also has a
//! random stamp and names its parent's, which tells a database that was restored and went another way.

mod address;
mod codec;
mod conninfo;
mod hosts;
mod keywords;
mod link;
mod lock;
mod reading;
mod schema;
mod socket;
mod sslmode;
mod staging;
mod store;
mod writing;

pub(crate) use address::Database;
pub(super) use store::{open, read};
