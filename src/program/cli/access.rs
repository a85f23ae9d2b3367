//! How `serve`, `dump`, `load` and `ping` name a store or a server.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::PathBuf;

use anyhow::bail;

#[cfg(feature = "postgres")]
use crate::program::server::Database;
use crate::program::server::{Address, ClientTls, Endpoint, Password, ServerAccess, StoreLocation};

pub(super) fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let addresses =
        text.to_socket_addrs().map_err(|error| format!("{error}; expected one such as 127.0.0.1:7379"))?;
    addresses.min_by_key(SocketAddr::is_ipv6).ok_or_else(|| "the name has no address".to_owned())
}

/// The name is looked up later, and TLS needs it as it was written.
pub(super) fn parse_host_and_port(text: &str) -> Result<String, &'static str> {
    let is_valid =
        text.rsplit_once(':').is_some_and(|(host, port)| !host.is_empty() && port.parse::<u16>().is_ok());
    is_valid.then(|| text.to_owned()).ok_or("expected an address such as 127.0.0.1:7379")
}

/// The database of `url`, or else the environment's. It is not parsed by clap, whose errors repeat a value.
#[cfg(feature = "postgres")]
pub(super) fn database(url: Option<&str>) -> anyhow::Result<Option<Database>> {
    let variable = std::env::var_os("WORDSIEVE_POSTGRES").filter(|url| !url.is_empty());
    let url = match (url, &variable) {
        (Some(url), _) => url,
        (None, Some(url)) => {
            url.to_str().ok_or_else(|| anyhow::anyhow!("WORDSIEVE_POSTGRES is not UTF-8"))?
        }
        (None, None) => return Ok(None),
    };
    Database::new(url.trim()).map(Some)
}

/// How to log in to a running server.
#[derive(clap::Args)]
pub(super) struct Login {
    /// Log in to the server with this file's first line, or else with WORDSIEVE_PASSWORD
    #[arg(long, env = "WORDSIEVE_PASSWORD_FILE", value_name = "FILE")]
    password_file: Option<PathBuf>,
    /// Use TLS with --server, and check its certificate
    #[arg(long)]
    tls: bool,
    /// Use TLS, and trust the certificates in this PEM file [default: the system's authorities]
    #[arg(long, value_name = "FILE")]
    tls_ca: Option<PathBuf>,
    /// Use TLS, and expect this name in the certificate [default: the host of --server]
    #[arg(long, value_name = "NAME")]
    tls_name: Option<String>,
}

impl Login {
    /// `None` if neither address is given.
    pub(super) fn access(
        &self,
        tcp: Option<String>,
        unix: Option<PathBuf>,
    ) -> anyhow::Result<Option<ServerAccess>> {
        let uses_tls = self.tls || self.tls_ca.is_some() || self.tls_name.is_some();
        let tls =
            uses_tls.then(|| ClientTls { authorities: self.tls_ca.clone(), name: self.tls_name.clone() });
        let address = match (unix, tcp) {
            (None, Some(address)) => Address::Tcp(address, tls),
            _ if uses_tls => bail!("the TLS flags are for --server; PostgreSQL takes sslmode in its URL"),
            (Some(path), _) => Address::Unix(path),
            (None, None) => return Ok(None),
        };
        let password = Password::from_file_or_environment(self.password_file.as_deref())?;
        Ok(Some(ServerAccess { address, password }))
    }
}

/// Where `dump` and `load` find the dictionaries.
#[derive(clap::Args)]
pub(super) struct EndpointArgs {
    /// A running server
    #[arg(long, group = "endpoint", value_name = "HOST:PORT", value_parser = parse_host_and_port)]
    server: Option<String>,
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
    #[command(flatten)]
    login: Login,
}

impl EndpointArgs {
    pub(super) fn resolve(&self) -> anyhow::Result<Endpoint> {
        if let Some(server) = self.login.access(self.server.clone(), self.unix.clone())? {
            return Ok(Endpoint::Server(server));
        }
        if let Some(path) = &self.data {
            return Ok(Endpoint::Store(StoreLocation::Folder(path.clone())));
        }

        #[cfg(feature = "postgres")]
        if let Some(database) = database(self.postgres.as_deref())? {
            return Ok(Endpoint::Store(StoreLocation::Postgres(Box::new(database))));
        }
        bail!("say where the dictionaries are, as with --server HOST:PORT or --data DIR")
    }
}
