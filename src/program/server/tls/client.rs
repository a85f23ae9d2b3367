//! Checks a peer's certificate as far as the user asks.

use std::path::Path;
use std::sync::Arc;

use anyhow::ensure;
use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme,
    SupportedProtocolVersion,
};
use x509_cert::der::Decode;
use x509_cert::{Certificate, Version};

use super::{provider, read_certificates};

pub(super) const OLD_CERTIFICATE: &str = "the certificate is X.509 version 1, which cannot be checked; \
    make one of version 3, as openssl req does with -addext subjectAltName=DNS:HOST";

/// Whose certificate is accepted. A path is a PEM file of authorities, or of the peer's own certificate.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(feature = "postgres"),
    expect(dead_code, reason = "only sslmode asks for less than all checks")
)]
pub(crate) enum Trust<'a> {
    Anyone,
    Issuer(&'a Path),
    /// Without a file, the system's authorities count. They sign for anyone, so the name must be checked.
    IssuerAndName(Option<&'a Path>),
}

#[derive(Debug)]
struct Verifier {
    /// `None` accepts any issuer.
    roots: Option<RootCertStore>,
    /// What the user's file holds. A peer may show one of these itself, as with a self-signed certificate.
    listed: Vec<CertificateDer<'static>>,
    checks_name: bool,
    algorithms: WebPkiSupportedAlgorithms,
}

pub(crate) fn client_config(
    trust: Trust<'_>,
    versions: &[&'static SupportedProtocolVersion],
) -> anyhow::Result<ClientConfig> {
    let (roots, listed) = match trust {
        Trust::Anyone => (None, Vec::new()),
        Trust::Issuer(path) | Trust::IssuerAndName(Some(path)) => {
            let listed = read_certificates(path)?;
            (Some(root_store(listed.clone())?), listed)
        }
        Trust::IssuerAndName(None) => {
            (Some(root_store(rustls_native_certs::load_native_certs().certs)?), Vec::new())
        }
    };
    let provider = provider();
    let checks_name = matches!(trust, Trust::IssuerAndName(_));
    let verifier =
        Verifier { roots, listed, checks_name, algorithms: provider.signature_verification_algorithms };
    Ok(ClientConfig::builder_with_provider(provider)
        .with_protocol_versions(versions)?
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(verifier))
        .with_no_client_auth())
}

fn root_store(certificates: Vec<CertificateDer<'_>>) -> anyhow::Result<RootCertStore> {
    let mut roots = RootCertStore::empty();
    roots.add_parsable_certificates(certificates);
    ensure!(!roots.is_empty(), "there is no authority to check a certificate by; name a PEM file of them");
    Ok(roots)
}

/// rustls reads only version 3.
pub(super) fn parse_version_1(certificate: &CertificateDer<'_>) -> Option<Certificate> {
    Certificate::from_der(certificate).ok().filter(|parsed| parsed.tbs_certificate.version == Version::V1)
}

fn check_dates(certificate: &CertificateDer<'_>, now: UnixTime) -> Result<(), CertificateError> {
    let parsed = Certificate::from_der(certificate).map_err(|_| CertificateError::BadEncoding)?;
    let validity = parsed.tbs_certificate.validity;
    if now.as_secs() < validity.not_before.to_unix_duration().as_secs() {
        Err(CertificateError::NotValidYet)
    } else if now.as_secs() > validity.not_after.to_unix_duration().as_secs() {
        Err(CertificateError::Expired)
    } else {
        Ok(())
    }
}

impl Verifier {
    /// Checks a handshake's signature by the bare key of `certificate`.
    fn verify_by_key(
        &self,
        message: &[u8],
        certificate: &Certificate,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        let key = certificate.tbs_certificate.subject_public_key_info.subject_public_key.raw_bytes();
        for (_, algorithms) in self.algorithms.mapping.iter().filter(|(scheme, _)| *scheme == signed.scheme) {
            if algorithms
                .iter()
                .any(|algorithm| algorithm.verify_signature(key, message, signed.signature()).is_ok())
            {
                return Ok(HandshakeSignatureValid::assertion());
            }
        }
        Err(CertificateError::BadSignature.into())
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _ocsp: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let Some(roots) = &self.roots else { return Ok(ServerCertVerified::assertion()) };
        let parse = || match parse_version_1(certificate) {
            Some(_) => Err(rustls::Error::General(OLD_CERTIFICATE.to_owned())),
            None => ParsedCertificate::try_from(certificate),
        };
        if self.listed.iter().any(|listed| listed == certificate) {
            check_dates(certificate, now)?;
        } else {
            verify_server_cert_signed_by_trust_anchor(
                &parse()?,
                roots,
                intermediates,
                now,
                self.algorithms.all,
            )?;
        }
        if self.checks_name {
            verify_server_name(&parse()?, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        match parse_version_1(certificate) {
            Some(old) => self.verify_by_key(message, &old, signed),
            None => verify_tls12_signature(message, certificate, signed, &self.algorithms),
        }
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        match parse_version_1(certificate) {
            Some(old) => self.verify_by_key(message, &old, signed),
            None => verify_tls13_signature(message, certificate, signed, &self.algorithms),
        }
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
