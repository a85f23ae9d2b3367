//! The password and the certificate, which SIGHUP reads again.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::Context;
use arc_swap::ArcSwap;
use rustls::ServerConfig;
use signal_hook::consts::SIGHUP;
use signal_hook::iterator::Signals;
use tracing::{error, info};

use super::password::Password;
use super::tls::CertificateFiles;

struct CurrentPassword {
    /// `None` if it came from the environment.
    file: Option<PathBuf>,
    value: ArcSwap<Password>,
}

struct CurrentCertificate {
    files: CertificateFiles,
    config: ArcSwap<ServerConfig>,
}

#[derive(Default)]
pub(crate) struct Secrets {
    password: Option<CurrentPassword>,
    certificate: Option<CurrentCertificate>,
}

impl Secrets {
    pub(crate) fn read(
        password_file: Option<PathBuf>,
        certificate: Option<CertificateFiles>,
    ) -> anyhow::Result<Self> {
        let mut secrets = Self::default();
        if let Some(password) = Password::from_file_or_environment(password_file.as_deref())? {
            secrets.password =
                Some(CurrentPassword { file: password_file, value: ArcSwap::from_pointee(password) });
        }
        if let Some(files) = certificate {
            secrets.certificate =
                Some(CurrentCertificate { config: ArcSwap::from_pointee(files.read()?), files });
        }
        Ok(secrets)
    }

    pub(crate) fn has_password(&self) -> bool {
        self.password.is_some()
    }

    pub(super) fn password(&self) -> Option<Arc<Password>> {
        self.password.as_ref().map(|password| password.value.load_full())
    }

    pub(super) fn tls(&self) -> Option<Arc<ServerConfig>> {
        self.certificate.as_ref().map(|certificate| certificate.config.load_full())
    }

    /// It has a thread of its own, since reading a file can block, and the signal can come before the server
    /// listens.
    pub(super) fn reload_on_hangup(self: Arc<Self>) -> anyhow::Result<()> {
        let mut hangups = Signals::new([SIGHUP]).context("cannot handle SIGHUP")?;
        let reload = move || hangups.forever().for_each(|_| self.reload());
        std::thread::Builder::new()
            .name("reload".to_owned())
            .spawn(reload)
            .context("cannot start a thread")?;
        Ok(())
    }

    fn reload(&self) {
        info!("SIGHUP: reloading the password file and the certificate, if there are any");
        if let Some(CurrentPassword { file: Some(path), value }) = &self.password {
            match Password::from_file(path) {
                Ok(password) => {
                    value.store(Arc::new(password));
                    info!("the password is reloaded");
                }
                Err(cause) => error!("the old password stays: {cause:#}"),
            }
        }
        if let Some(CurrentCertificate { files, config }) = &self.certificate {
            match files.read() {
                Ok(new) => {
                    config.store(Arc::new(new));
                    info!("the certificate is reloaded");
                }
                Err(cause) => error!("the old certificate stays: {cause:#}"),
            }
        }
    }
}
