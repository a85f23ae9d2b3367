//! How `serve`, `dump` and `load` name a store or a server.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};

use anyhow::{Context, bail};

use crate::program::input::{Escaped, Lines, Source};
use crate::program::server::{Address, Endpoint, Password, StoreLocation};

pub(super) const PASSWORD_VARIABLE: &str = "WORDSIEVE_PASSWORD";

pub(super) fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let addresses =
        text.to_socket_addrs().map_err(|error| format!("{error}; expected one such as 127.0.0.1:7379"))?;
    addresses.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| "the name has no address".to_owned())
}

fn read_password(path: &Path) -> anyhow::Result<Password> {
    let mut lines = Lines::new(Source::open(path)?, 1 << 20);
    let Some(mut block) = lines.block()? else { return Password::new(b"") };
    let first = lines.next_in(&mut block).unwrap_or_default();
    Password::new(&block.buffer.bytes()[first])
}

/// The first line of `file`, or else the environment's.
pub(super) fn password(file: Option<&Path>) -> anyhow::Result<Option<Password>> {
    match (file, std::env::var_os(PASSWORD_VARIABLE)) {
        (Some(path), _) => read_password(path).map(Some).with_context(|| Escaped::path(path).to_string()),
        (None, Some(text)) => Password::new(text.as_encoded_bytes()).map(Some).context(PASSWORD_VARIABLE),
        (None, None) => Ok(None),
    }
}

/// The database of `url`, or else the environment's. It is not parsed by clap, whose errors repeat a value.
#[cfg(feature = "postgres")]
pub(super) fn database(
    url: Option<&str>,
    retention: std::time::Duration,
) -> anyhow::Result<Option<StoreLocation>> {
    let variable = std::env::var_os("WORDSIEVE_POSTGRES").filter(|url| !url.is_empty());
    let url = match (url, &variable) {
        (Some(url), _) => url,
        (None, Some(url)) => url.to_str().context("WORDSIEVE_POSTGRES is not UTF-8")?,
        (None, None) => return Ok(None),
    };
    let database = crate::program::server::Database::new(url.trim(), retention)?;
    Ok(Some(StoreLocation::Postgres(Box::new(database))))
}

/// Where `dump` and `load` find the dictionaries.
#[derive(clap::Args)]
pub(super) struct EndpointArgs {
    /// A running server
    #[arg(long, group = "endpoint", value_name = "HOST:PORT", value_parser = parse_address)]
    server: Option<SocketAddr>,
    /// A running server's Unix socket
    #[arg(long, group = "endpoint", value_name = "PATH")]
    unix: Option<PathBuf>,
    /// The data folder of a stopped server
    #[arg(long, group = "endpoint", value_name = "DIR")]
    data: Option<PathBuf>,
    /// A PostgreSQL database, with or without running servers; WORDSIEVE_POSTGRES can hold the URL
    #[cfg(feature = "postgres")]
    #[arg(long, group = "endpoint", value_name = "URL")]
    postgres: Option<String>,
    /// Log in to the server with this file's first line, or else with WORDSIEVE_PASSWORD
    #[arg(long, value_name = "FILE")]
    password_file: Option<PathBuf>,
}

impl EndpointArgs {
    pub(super) fn resolve(&self) -> anyhow::Result<Endpoint> {
        if let Some(address) = self.server.map(Address::Tcp).or(self.unix.clone().map(Address::Unix)) {
            let password = password(self.password_file.as_deref())?;
            return Ok(Endpoint::Server(address, password));
        }
        if let Some(path) = &self.data {
            return Ok(Endpoint::Store(StoreLocation::Folder(path.clone())));
        }
        // Only servers trim the log.
        #[cfg(feature = "postgres")]
        if let Some(place) = database(self.postgres.as_deref(), std::time::Duration::MAX)? {
            return Ok(Endpoint::Store(place));
        }
        bail!("say where the dictionaries are, as with --server HOST:PORT or --data DIR")
    }
}
