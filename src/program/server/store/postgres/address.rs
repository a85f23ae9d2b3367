//! Where the database is. Nothing here has `Debug` or `Display`, and no error repeats the URL, since it may
//! hold a password.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{anyhow, bail, ensure};
use percent_encoding::percent_decode_str;
use tokio_postgres::Config;
use tokio_postgres::config::{SslMode, TargetSessionAttrs};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::tls::{Trust, connector};

/// For each host of the URL, unless it says otherwise.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);

#[derive(Clone)]
pub(crate) struct Database {
    pub(super) config: Config,
    pub(super) tls: MakeRustlsConnect,
    /// How long a commit stays in the log.
    pub(super) retention: Duration,
}

/// The settings of libpq that the client crate does not take.
#[derive(Default)]
struct TlsSettings {
    mode: Option<String>,
    roots: Option<PathBuf>,
}

impl TlsSettings {
    /// Takes its own from `settings`, and returns the others.
    fn take_from(&mut self, settings: &str, separator: &str, decode: fn(&str) -> String) -> String {
        let mut others = Vec::new();
        for setting in settings.split(separator) {
            match setting.split_once('=') {
                Some(("sslmode", mode)) => self.mode = Some(decode(mode)),
                Some(("sslrootcert", path)) => self.roots = Some(decode(path).into()),
                _ => others.push(setting),
            }
        }
        others.join(separator)
    }
}

impl Database {
    /// Takes a URL, or libpq's `key=value` form.
    pub(crate) fn new(address: &str, retention: Duration) -> anyhow::Result<Self> {
        let mut tls = TlsSettings::default();
        let rest = if address.starts_with("postgres://") || address.starts_with("postgresql://") {
            // The client crate ends the password at the first @, and would show the rest as a host.
            let (login, location) = address.split_at(address.find('@').map_or(0, |at| at + 1));
            ensure!(!location.contains('@'), "the PostgreSQL URL has a second @; write it as %40");
            let (path, query) = location.split_once('?').unwrap_or((location, ""));
            let decode = |value: &str| percent_decode_str(value).decode_utf8_lossy().into_owned();
            format!("{login}{path}?{}", tls.take_from(query, "&", decode))
        } else {
            tls.take_from(address, " ", |value| value.trim_matches('\'').to_owned())
        };
        let mut config: Config = rest.parse().map_err(|_| {
            anyhow!(
                "the PostgreSQL URL is malformed or has an unknown parameter; \
                 expected one such as postgres://user:password@host:5432/database?sslmode=verify-full"
            )
        })?;
        let has_host = !config.get_hosts().is_empty() || !config.get_hostaddrs().is_empty();
        ensure!(has_host, "the PostgreSQL URL names no host");

        let is_system = tls.roots.as_ref().is_some_and(|path| path.as_os_str() == "system");
        let (mode, trust) = match tls.mode.as_deref() {
            None if is_system => (SslMode::Require, Trust::IssuerAndName),
            Some("disable") => (SslMode::Disable, Trust::Anyone),
            None | Some("allow" | "prefer") => (SslMode::Prefer, Trust::Anyone),
            Some("require") if tls.roots.is_none() => (SslMode::Require, Trust::Anyone),
            Some("require" | "verify-ca") => (SslMode::Require, Trust::Issuer),
            Some("verify-full") => (SslMode::Require, Trust::IssuerAndName),
            Some(_) => bail!("sslmode is disable, allow, prefer, require, verify-ca or verify-full"),
        };
        config.ssl_mode(mode);
        if config.get_connect_timeout().is_none() {
            config.connect_timeout(CONNECT_TIMEOUT);
        }
        if config.get_application_name().is_none() {
            config.application_name("wordsieve");
        }
        let roots = tls.roots.filter(|_| !is_system);
        Ok(Self { config, tls: connector(trust, roots.as_deref())?, retention })
    }

    /// Of several hosts, only the primary will do.
    pub(super) fn for_writing(&self) -> Self {
        let mut database = self.clone();
        database.config.target_session_attrs(TargetSessionAttrs::ReadWrite);
        database
    }
}
