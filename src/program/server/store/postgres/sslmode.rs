//! TLS to the database, with as much checking as `sslmode` asks for and never less.

use std::path::Path;

use anyhow::ensure;
use rustls::version::{TLS12, TLS13};
use tokio_postgres::Config;
use tokio_postgres::config::{ChannelBinding, SslMode, SslNegotiation};
use tokio_postgres_rustls::MakeRustlsConnect;

use super::keywords::Keywords;
use crate::program::server::tls::{Trust, client_config};

#[derive(Clone, Copy)]
enum Mode {
    Disable,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

const MODES: [(&str, Mode); 6] = [
    ("disable", Mode::Disable),
    ("allow", Mode::Prefer),
    ("prefer", Mode::Prefer),
    ("require", Mode::Require),
    ("verify-ca", Mode::VerifyCa),
    ("verify-full", Mode::VerifyFull),
];
/// With their minor numbers.
const VERSIONS: [(&str, u8); 4] = [("TLSv1", 0), ("TLSv1.1", 1), ("TLSv1.2", 2), ("TLSv1.3", 3)];
const BINDINGS: [(&str, ChannelBinding); 3] = [
    ("disable", ChannelBinding::Disable),
    ("prefer", ChannelBinding::Prefer),
    ("require", ChannelBinding::Require),
];
const NEGOTIATIONS: [(&str, SslNegotiation); 2] =
    [("postgres", SslNegotiation::Postgres), ("direct", SslNegotiation::Direct)];

/// Takes the keywords about encryption, and sets their part of `login`.
pub(super) fn configure(keywords: &mut Keywords, login: &mut Config) -> anyhow::Result<MakeRustlsConnect> {
    let needs_gss =
        keywords.choice("gssencmode", &[("disable", false), ("prefer", false), ("require", true)])?;
    ensure!(needs_gss != Some(true), "gssencmode=require is not supported; use sslmode");

    let roots = keywords.text("sslrootcert")?;
    let mode = keywords.choice("sslmode", &MODES)?.unwrap_or(Mode::Prefer);
    let (mode, trust) = match (mode, roots.as_deref()) {
        (Mode::Disable, _) => (SslMode::Disable, Trust::Anyone),
        (_, Some("system")) | (Mode::VerifyCa | Mode::VerifyFull, None) => {
            (SslMode::Require, Trust::IssuerAndName(None))
        }
        (Mode::Prefer, _) => (SslMode::Prefer, Trust::Anyone),
        (Mode::Require, None) => (SslMode::Require, Trust::Anyone),
        (Mode::Require | Mode::VerifyCa, Some(path)) => (SslMode::Require, Trust::Issuer(Path::new(path))),
        (Mode::VerifyFull, Some(path)) => (SslMode::Require, Trust::IssuerAndName(Some(Path::new(path)))),
    };
    login.ssl_mode(mode);
    login.channel_binding(keywords.choice("channel_binding", &BINDINGS)?.unwrap_or(ChannelBinding::Prefer));
    login.ssl_negotiation(
        keywords.choice("sslnegotiation", &NEGOTIATIONS)?.unwrap_or(SslNegotiation::Postgres),
    );

    let oldest = keywords.choice("ssl_min_protocol_version", &VERSIONS)?.unwrap_or(u8::MIN);
    let newest = keywords.choice("ssl_max_protocol_version", &VERSIONS)?.unwrap_or(u8::MAX);
    let known = [(3, &TLS13), (2, &TLS12)].into_iter();
    let versions = Vec::from_iter(
        known.filter_map(|(minor, version)| (oldest..=newest).contains(&minor).then_some(version)),
    );
    ensure!(!versions.is_empty(), "the TLS versions are TLSv1.2 and TLSv1.3");

    let mut config = client_config(trust, &versions)?;
    config.alpn_protocols = vec![b"postgresql".to_vec()];
    config.enable_sni = keywords.switch("sslsni")?;
    Ok(MakeRustlsConnect::new(config))
}
