//! Where the database is and how to reach it, from libpq's keywords. Nothing here has `Debug` or `Display`,
//! and no error repeats a value, since a slip can put a password anywhere.

use std::net::IpAddr;

use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, ensure};

use socket2::TcpKeepalive;
use tokio_postgres::Config;

use tokio_postgres_rustls::MakeRustlsConnect;

use super::keywords::{Keywords, parse};
use super::sslmode;

const DEFAULT_PORT: u16 = 5432;

#[derive(Clone)]
pub(super) struct Host {
    /// A name, an address, or the folder of a Unix socket.
    pub(super) name: String,
    /// Where to connect in place of looking `name` up.
    pub(super) address: Option<IpAddr>,
    pub(super) port: u16,
}

/// Which of several hosts will do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Any,
    ReadWrite,
    ReadOnly,
    Primary,
    Standby,
    PreferStandby,
}

#[derive(Clone)]
pub(crate) struct Database {
    pub(super) hosts: Vec<Host>,
    pub(super) shuffles_hosts: bool,
    pub(super) target: Target,
    pub(super) connect_timeout: Option<Duration>,
    pub(super) keepalive: Option<TcpKeepalive>,
    #[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only Linux has it"))]
    pub(super) tcp_user_timeout: Option<Duration>,
    /// All but the hosts and the socket's options.
    pub(super) login: Config,
    pub(super) tls: MakeRustlsConnect,
    /// How long a commit stays in the log.
    pub(super) retention: Duration,
    /// Whether to `LISTEN` for commits, beside polling for them.
    pub(super) listens: bool,
}

/// The item for the host at `position`, unless it is left empty.
fn item<T: FromStr>(keyword: &str, list: &[String], position: usize) -> anyhow::Result<Option<T>> {
    list.get(position).filter(|item| !item.is_empty()).map(|item| parse(keyword, item)).transpose()
}

impl Database {
    /// Takes a URL, or libpq's `key=value` form.
    pub(crate) fn new(address: &str) -> anyhow::Result<Self> {
        let mut keywords = Keywords::of(address)?;
        let hosts = hosts(&mut keywords)?;
        let mut login = login(&mut keywords)?;
        let tls = sslmode::configure(&mut keywords, &mut login)?;
        let targets = [
            ("any", Target::Any),
            ("read-write", Target::ReadWrite),
            ("read-only", Target::ReadOnly),
            ("primary", Target::Primary),
            ("standby", Target::Standby),
            ("prefer-standby", Target::PreferStandby),
        ];
        let database = Self {
            hosts,
            shuffles_hosts: keywords.choice("load_balance_hosts", &[("disable", false), ("random", true)])?
                == Some(true),
            target: keywords.choice("target_session_attrs", &targets)?.unwrap_or(Target::Any),
            connect_timeout: keywords.seconds("connect_timeout")?,
            keepalive: keepalive(&mut keywords)?,
            tcp_user_timeout: keywords
                .positive("tcp_user_timeout")?
                .map(|time| Duration::from_millis(time.into())),
            login,
            tls,
            retention: Duration::MAX,
            listens: false,
        };
        keywords.check_all_taken()?;
        ensure!(!database.hosts.is_empty(), "the PostgreSQL URL names no host");
        Ok(database)
    }

    /// For a server, which follows the others' commits and trims the log.
    pub(crate) fn for_server(self, retention: Duration, listens: bool) -> Self {
        Self { retention, listens, ..self }
    }

    /// Of several hosts, only the primary will do.
    pub(super) fn for_writing(&self) -> Self {
        Self { target: Target::ReadWrite, ..self.clone() }
    }
}

fn hosts(keywords: &mut Keywords) -> anyhow::Result<Vec<Host>> {
    let (names, addresses, ports) =
        (keywords.list("host")?, keywords.list("hostaddr")?, keywords.list("port")?);
    let count = names.len().max(addresses.len());
    let fits = |list: &[String]| list.is_empty() || list.len() == count;
    ensure!(
        fits(&names) && fits(&addresses) && (fits(&ports) || ports.len() == 1),
        "the PostgreSQL URL has different numbers of hosts, addresses and ports"
    );
    let mut hosts = Vec::new();
    for position in 0..count {
        let address: Option<IpAddr> = item("hostaddr", &addresses, position)?;
        let name = item("host", &names, position)?.or(address.map(|address| address.to_string()));
        let port = item("port", &ports, if ports.len() == 1 { 0 } else { position })?;
        let name = name.context("the PostgreSQL URL has an empty host")?;
        hosts.push(Host { name, address, port: port.unwrap_or(DEFAULT_PORT) });
    }
    Ok(hosts)
}

fn login(keywords: &mut Keywords) -> anyhow::Result<Config> {
    let mut login = Config::new();
    if let Some(user) = keywords.text("user")? {
        login.user(user);
    }
    if let Some(password) = keywords.bytes("password") {
        login.password(password);
    }
    if let Some(name) = keywords.text("dbname")? {
        login.dbname(name);
    }
    if let Some(options) = keywords.text("options")? {
        login.options(options);
    }
    let application = keywords.text("application_name")?.or(keywords.text("fallback_application_name")?);
    login.application_name(application.as_deref().unwrap_or("wordsieve"));
    Ok(login)
}

fn keepalive(keywords: &mut Keywords) -> anyhow::Result<Option<TcpKeepalive>> {
    let mut keepalive = TcpKeepalive::new();
    if let Some(idle) = keywords.seconds("keepalives_idle")? {
        keepalive = keepalive.with_time(idle);
    }
    if let Some(interval) = keywords.seconds("keepalives_interval")? {
        keepalive = keepalive.with_interval(interval);
    }
    // The second is the client crate's name for it.
    if let Some(count) = keywords.positive("keepalives_count")?.or(keywords.positive("keepalives_retries")?) {
        keepalive = keepalive.with_retries(count);
    }
    Ok(keywords.switch("keepalives")?.then_some(keepalive))
}
