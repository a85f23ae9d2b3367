//! The values of a connection string, each with its type.

use std::collections::BTreeMap;
use std::str::FromStr;
use std::time::Duration;

use anyhow::{Context, bail, ensure};

use super::conninfo::{Conninfo, MALFORMED};

/// They change nothing here: all text is sent as bytes, and there is neither GSSAPI nor TLS compression.
const IGNORED: [&str; 5] = ["client_encoding", "krbsrvname", "gsslib", "gssdelegation", "sslcompression"];
/// To ignore one of these would log in differently, or check less, than the user asks.
const UNSUPPORTED: [&str; 11] = [
    "passfile",
    "service",
    "sslcert",
    "sslkey",
    "sslpassword",
    "sslcertmode",
    "sslcrl",
    "sslcrldir",
    "requirepeer",
    "require_auth",
    "replication",
];

/// Each keyword is taken out as it is read, so that those left over are unknown.
pub(super) struct Keywords(BTreeMap<String, Vec<u8>>);

impl Keywords {
    pub(super) fn of(connection_string: &str) -> anyhow::Result<Self> {
        Ok(Self(Conninfo::parse(connection_string)?.0))
    }

    /// An empty value stands for the default.
    pub(super) fn bytes(&mut self, keyword: &str) -> Option<Vec<u8>> {
        self.0.remove(keyword).filter(|value| !value.is_empty())
    }

    pub(super) fn text(&mut self, keyword: &str) -> anyhow::Result<Option<String>> {
        let text = self.bytes(keyword).map(String::from_utf8).transpose();
        text.ok().with_context(|| format!("the PostgreSQL URL is malformed: {keyword} is not UTF-8"))
    }

    /// A number that is not positive stands for the default.
    pub(super) fn positive(&mut self, keyword: &str) -> anyhow::Result<Option<u32>> {
        let number = self.text(keyword)?.map(|text| parse::<i32>(keyword, &text)).transpose()?;
        Ok(number.filter(|&number| number > 0).map(i32::cast_unsigned))
    }

    pub(super) fn seconds(&mut self, keyword: &str) -> anyhow::Result<Option<Duration>> {
        Ok(self.positive(keyword)?.map(|seconds| Duration::from_secs(seconds.into())))
    }

    pub(super) fn switch(&mut self, keyword: &str) -> anyhow::Result<bool> {
        Ok(self.text(keyword)?.map_or(Ok(1), |text| parse::<i32>(keyword, &text))? != 0)
    }

    /// The values between its commas.
    pub(super) fn list(&mut self, keyword: &str) -> anyhow::Result<Vec<String>> {
        Ok(self.text(keyword)?.map_or(Vec::new(), |text| text.split(',').map(str::to_owned).collect()))
    }

    /// A value that is none of `choices`, even the empty one, is refused.
    pub(super) fn choice<T: Copy>(
        &mut self,
        keyword: &str,
        choices: &[(&str, T)],
    ) -> anyhow::Result<Option<T>> {
        let Some(value) = self.0.remove(keyword) else { return Ok(None) };
        if let Some((_, choice)) = choices.iter().find(|(name, _)| name.as_bytes() == value) {
            return Ok(Some(*choice));
        }
        let names = Vec::from_iter(choices.iter().map(|(name, _)| *name));
        let (last, others) = names.split_last().expect("there are choices");
        bail!("{keyword} is {} or {last}", others.join(", "))
    }

    pub(super) fn check_all_taken(mut self) -> anyhow::Result<()> {
        for keyword in IGNORED {
            self.bytes(keyword);
        }
        for keyword in UNSUPPORTED {
            ensure!(self.bytes(keyword).is_none(), "the PostgreSQL parameter {keyword} is not supported");
        }
        ensure!(self.0.is_empty(), MALFORMED);
        Ok(())
    }
}

pub(super) fn parse<T: FromStr>(keyword: &str, text: &str) -> anyhow::Result<T> {
    text.trim()
        .parse()
        .ok()
        .with_context(|| format!("the PostgreSQL URL is malformed: {keyword} is not valid"))
}
