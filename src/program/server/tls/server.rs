//! The server's own certificate.

use std::path::PathBuf;

use anyhow::{Context, anyhow, ensure};
use rustls::ServerConfig;
use rustls::pki_types::PrivateKeyDer;
use rustls::pki_types::pem::{self, PemObject};

use super::client::{OLD_CERTIFICATE, parse_version_1};
use super::{provider, read_certificates};
use crate::program::input::Escaped;

/// In PEM form.
pub(crate) struct CertificateFiles {
    /// The server's certificate, and then those of its issuers.
    pub(crate) chain: PathBuf,
    pub(crate) key: PathBuf,
}

impl CertificateFiles {
    pub(in crate::program::server) fn read(&self) -> anyhow::Result<ServerConfig> {
        let (chain_name, key_name) = (Escaped::path(&self.chain), Escaped::path(&self.key));
        let chain = read_certificates(&self.chain)?;
        ensure!(parse_version_1(&chain[0]).is_none(), "{chain_name}: {OLD_CERTIFICATE}");
        let key = PrivateKeyDer::from_pem_file(&self.key).map_err(|error| match error {
            pem::Error::Io(error) => anyhow!(error).context(format!("cannot read the key in {key_name}")),
            // The other errors can quote a line of the key.
            _ => anyhow!("{key_name} holds no unencrypted private key in PEM form"),
        })?;
        ServerConfig::builder_with_provider(provider())
            .with_safe_default_protocol_versions()?
            .with_no_client_auth()
            .with_single_cert(chain, key)
            .with_context(|| format!("the key in {key_name} does not fit the certificate in {chain_name}"))
    }
}
