//! TLS, on rustls: for the server's clients, and as a client of PostgreSQL or of another server.

mod client;
mod flushing;
mod server;

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, ensure};
use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::CertificateDer;
use rustls::pki_types::pem::PemObject;

use crate::program::input::Escaped;

pub(super) use client::{Trust, client_config};
pub(super) use flushing::Flushing;
pub(crate) use server::CertificateFiles;

fn provider() -> Arc<CryptoProvider> {
    #[allow(deprecated, reason = "it lacks post-quantum key exchange, but needs no second C library")]
    Arc::new(ring::default_provider())
}

fn read_certificates(path: &Path) -> anyhow::Result<Vec<CertificateDer<'static>>> {
    let name = Escaped::path(path);
    let read = CertificateDer::pem_file_iter(path).and_then(Iterator::collect);
    let certificates: Vec<_> = read.with_context(|| format!("cannot read the certificates in {name}"))?;
    ensure!(!certificates.is_empty(), "{name} holds no certificate in PEM form");
    Ok(certificates)
}
