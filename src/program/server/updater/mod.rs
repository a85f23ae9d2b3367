//! The one thread that changes the dictionaries, and what it shows the others.

mod channel;
mod published;
mod replica;
mod thread;

pub(super) use channel::{Committed, UpdateSender, Work, update_channel};
pub(super) use published::Published;
pub(super) use replica::Replica;
pub(super) use thread::spawn;
