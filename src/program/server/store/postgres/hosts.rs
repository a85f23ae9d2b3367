//! Tries the hosts of a URL in turn, as libpq does.

use std::net::SocketAddr;
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, anyhow, bail, ensure};
use tokio::time::timeout;
use tokio_postgres::config::{SslMode, SslNegotiation};
use tokio_postgres::error::SqlState;

use super::address::{Database, Host, Target};
use super::link::{Announce, Link, has_code};
use super::socket::SocketAddress;
use crate::program::server::state::random_number;

/// For an address's whole handshake, unless the URL says otherwise. The last is worth a longer wait.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
const LAST_CONNECT_TIMEOUT: Duration = Duration::from_secs(8);

pub(super) async fn connect(database: &Database, announce: &Announce) -> anyhow::Result<Link> {
    if database.target != Target::PreferStandby {
        return first_that_fits(database, database.target, announce).await;
    }
    match first_that_fits(database, Target::Standby, announce).await {
        Ok(link) => Ok(link),
        Err(_) => first_that_fits(database, Target::Any, announce).await,
    }
}

async fn first_that_fits(database: &Database, target: Target, announce: &Announce) -> anyhow::Result<Link> {
    let mut hosts = Vec::from_iter((1..).zip(&database.hosts));
    if database.shuffles_hosts {
        hosts.sort_by_cached_key(|_| random_number());
    }
    // A host goes by its number, since a slip in the URL can make a password its name.
    let mut failures = Vec::new();
    for (tried, &(number, host)) in hosts.iter().enumerate() {
        let attempt = Attempt { database, host, target, announce, is_last: tried + 1 == hosts.len() };
        match attempt.run().await {
            Ok(link) => return Ok(link),
            Err(error) if hosts.len() == 1 => return Err(error),
            Err(error) => failures.push(format!("host {number}: {error:#}")),
        }
    }
    bail!(failures.join("; "))
}

struct Attempt<'a> {
    database: &'a Database,
    host: &'a Host,
    target: Target,
    announce: &'a Announce,
    is_last: bool,
}

impl Attempt<'_> {
    fn time_limit(&self, is_last_address: bool) -> Duration {
        let default = if self.is_last && is_last_address { LAST_CONNECT_TIMEOUT } else { CONNECT_TIMEOUT };
        self.database.connect_timeout.unwrap_or(default)
    }

    async fn run(&self) -> anyhow::Result<Link> {
        let addresses = timeout(self.time_limit(true), self.addresses()).await;
        let addresses = addresses.context("the host's name was not resolved in time")??;
        let mut failure = anyhow!("the host's name has no address");
        for (tried, address) in addresses.iter().enumerate() {
            let limit = self.time_limit(tried + 1 == addresses.len());
            failure = match timeout(limit, self.handshake(address)).await {
                Ok(Ok(link)) => return Ok(link),
                Ok(Err(error)) => error,
                Err(_) => anyhow!("no answer came within {limit:?}"),
            };
        }
        Err(failure)
    }

    async fn addresses(&self) -> anyhow::Result<Vec<SocketAddress>> {
        let Host { name, address, port } = self.host;
        Ok(match address {
            Some(address) => vec![SocketAddress::Tcp(SocketAddr::new(*address, *port))],
            None if name.starts_with('/') => {
                vec![SocketAddress::Unix(Path::new(name).join(format!(".s.PGSQL.{port}")))]
            }
            None => tokio::net::lookup_host((name.as_str(), *port)).await?.map(SocketAddress::Tcp).collect(),
        })
    }

    async fn handshake(&self, address: &SocketAddress) -> anyhow::Result<Link> {
        let link = self.log_in(address).await?;
        if self.target != Target::Any {
            let rows = link
                .query("SELECT pg_is_in_recovery(), current_setting('transaction_read_only') = 'on'", &[])
                .await?;
            let row = rows.first().context("the database does not say whether it is a standby")?;
            let (is_standby, is_read_only): (bool, bool) = (row.try_get(0)?, row.try_get(1)?);
            match self.target {
                Target::ReadWrite => ensure!(!is_read_only, "the database does not allow writes"),
                Target::ReadOnly => ensure!(is_read_only, "the database is not read-only"),
                Target::Primary => ensure!(!is_standby, "the database is a standby"),
                Target::Standby => ensure!(is_standby, "the database is not a standby"),
                Target::Any | Target::PreferStandby => {}
            }
        }
        Ok(link)
    }

    async fn log_in(&self, address: &SocketAddress) -> anyhow::Result<Link> {
        let (login, mut plain) = (&self.database.login, self.database.login.clone());
        plain.ssl_mode(SslMode::Disable).ssl_negotiation(SslNegotiation::Postgres);
        let open = |login| Link::open(self.database, address, &self.host.name, login, self.announce.clone());
        // PostgreSQL has no TLS on a Unix socket, so libpq ignores `sslmode` there.
        if matches!(address, SocketAddress::Unix(_)) {
            return open(&plain).await;
        }
        match open(login).await {
            // The database may have TLS, and yet let this user in only without it.
            Err(error)
                if login.get_ssl_mode() == SslMode::Prefer
                    && has_code(&error, &SqlState::INVALID_AUTHORIZATION_SPECIFICATION) =>
            {
                open(&plain).await.or(Err(error))
            }
            opened => opened,
        }
    }
}
