//! The health check.

use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, bail, ensure};
use redis_protocol::resp2::types::OwnedFrame;

use super::remote::{Remote, ServerAccess};

/// Succeeds if, within `limit`, the server answers and its store is well.
pub(crate) fn ping(server: ServerAccess, limit: Duration) -> anyhow::Result<()> {
    // On a thread of its own, so that the limit covers every step, the lookup of a name too.
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new()
        .spawn(move || sender.send(check(&server)))
        .context("cannot start a thread")?;
    receiver.recv_timeout(limit).ok().with_context(|| format!("no answer came within {limit:?}"))?
}

fn check(server: &ServerAccess) -> anyhow::Result<()> {
    let mut remote = Remote::connect(server)?;
    remote.call(&[b"WS.SYNC"])?;
    let OwnedFrame::BulkString(info) = remote.call(&[b"INFO", b"persistence"])? else {
        bail!("the server's reply is no text")
    };
    let is_failing = String::from_utf8_lossy(&info).lines().any(|line| line == "store_healthy:0");
    ensure!(!is_failing, "the server answers, but its store is failing");
    Ok(())
}
