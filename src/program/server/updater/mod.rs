//! The one thread that changes the dictionaries, and what it shows the others.

mod job;
mod published;
mod replica;
mod thread;

pub(super) use job::{Committed, Inbox, Work, mailbox};
pub(super) use published::Published;
pub(super) use replica::Replica;
pub(super) use thread::spawn;
