//! libpq's two forms of connection string: a URL, and `keyword=value` pairs.
//!
//! The client crate has a parser too, but it knows fewer keywords, and adds a repeated one where libpq
//! replaces it. No error here repeats the string, since it may hold a password.

use std::collections::BTreeMap;

use anyhow::{Context, ensure};
use percent_encoding::percent_decode_str;

pub(super) const MALFORMED: &str = "the PostgreSQL URL is malformed or has an unknown parameter; \
    expected one such as postgres://user:password@host:5432/database?sslmode=verify-full";

/// The last value of each keyword. A password need not be UTF-8.
#[derive(Default)]
pub(super) struct Conninfo(pub(super) BTreeMap<String, Vec<u8>>);

/// As C's `isspace`.
fn is_space(character: char) -> bool {
    character.is_ascii_whitespace() || character == '\x0b'
}

fn decode(text: &str) -> Vec<u8> {
    percent_decode_str(text).collect()
}

impl Conninfo {
    pub(super) fn parse(text: &str) -> anyhow::Result<Self> {
        let mut conninfo = Self::default();
        match text.strip_prefix("postgres://").or(text.strip_prefix("postgresql://")) {
            Some(url) => conninfo.read_url(url)?,
            None => conninfo.read_pairs(text).context(MALFORMED)?,
        }
        Ok(conninfo)
    }

    fn set(&mut self, keyword: &str, value: Vec<u8>) {
        // Two older ways to ask for TLS.
        let (keyword, value) = match (keyword, &value[..]) {
            ("ssl", b"true") | ("requiressl", b"1") => ("sslmode", b"require".to_vec()),
            ("requiressl", b"0") => ("sslmode", b"prefer".to_vec()),
            _ => (keyword, value),
        };
        self.0.insert(keyword.to_owned(), value);
    }

    fn read_pairs(&mut self, text: &str) -> Option<()> {
        let mut rest = text.trim_start_matches(is_space);
        while !rest.is_empty() {
            let (keyword, after_sign) = rest.split_once('=')?;
            let (value, later) = split_value(after_sign.trim_start_matches(is_space))?;
            self.set(keyword.trim_end_matches(is_space), value.into_bytes());
            rest = later.trim_start_matches(is_space);
        }
        Some(())
    }

    /// `url` is what follows the scheme: `user:password@host:port,host:port/database?keyword=value&...`.
    fn read_url(&mut self, url: &str) -> anyhow::Result<()> {
        let (login, rest) = split_login(url);
        let (location, query) = rest.split_once('?').unwrap_or((rest, ""));
        // Otherwise the end of a password would be taken for a host.
        ensure!(!location.contains('@'), "the PostgreSQL URL has a second @; write it as %40");
        let (hosts, database) = location.split_once('/').unwrap_or((location, ""));
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        for (keyword, value) in [("user", user), ("password", password), ("dbname", database)] {
            self.set(keyword, decode(value));
        }

        let (mut names, mut ports) = (Vec::new(), Vec::new());
        for host in hosts.split(',') {
            let (name, port) = split_port(host).context(MALFORMED)?;
            names.push(name);
            ports.push(port);
        }
        self.set("host", decode(&names.join(",")));
        self.set("port", decode(&ports.join(",")));

        for parameter in query.split_terminator('&') {
            let (keyword, value) = parameter.split_once('=').context(MALFORMED)?;
            self.set(&String::from_utf8_lossy(&decode(keyword)), decode(value));
        }
        Ok(())
    }
}

/// A value, which may be in single quotes and have backslash escapes, and what follows it.
fn split_value(text: &str) -> Option<(String, &str)> {
    let quoted = text.strip_prefix('\'');
    let (mut value, mut characters) = (String::new(), quoted.unwrap_or(text).chars());
    while let Some(character) = characters.next() {
        match character {
            '\\' => value.extend(characters.next()),
            '\'' if quoted.is_some() => return Some((value, characters.as_str())),
            _ if is_space(character) && quoted.is_none() => return Some((value, characters.as_str())),
            _ => value.push(character),
        }
    }
    quoted.is_none().then_some((value, ""))
}

/// The login ends at the first `@`, unless that is in a parameter after the path.
fn split_login(url: &str) -> (&str, &str) {
    let Some((login, rest)) = url.split_once('@') else { return ("", url) };
    let query = login.split_once('/').and_then(|(_, path)| path.split_once('?'));
    if query.is_some_and(|(_, query)| query.contains('=')) { ("", url) } else { (login, rest) }
}

fn split_port(host: &str) -> Option<(&str, &str)> {
    let Some(bracketed) = host.strip_prefix('[') else { return host.split_once(':').or(Some((host, ""))) };
    let (address, rest) = bracketed.split_once(']')?;
    Some((address, if rest.is_empty() { rest } else { rest.strip_prefix(':')? }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The keywords that have a value.
    fn parsed(text: &str) -> Option<String> {
        let pairs = Conninfo::parse(text).ok()?.0.into_iter().filter(|(_, value)| !value.is_empty());
        Some(
            Vec::from_iter(pairs.map(|(keyword, value)| format!("{keyword}={}", value.escape_ascii())))
                .join("|"),
        )
    }

    #[test]
    fn both_forms_are_read_as_libpq_reads_them() {
        for (text, expected) in [
            ("host=a sslmode = require", "host=a|sslmode=require"),
            ("\thost=a\tsslmode=\nrequire\r\nport =1\x0b", "host=a|port=1|sslmode=require"),
            (r"password='a sslmode=disable \'' user=b\ c", r"password=a sslmode=disable \'|user=b c"),
            ("sslmode=disable sslmode='require'host=''", "sslmode=require"),
            (
                "postgres://u:p%40%ff@a:1,[::1],b/d?ssl=true",
                r"dbname=d|host=a,::1,b|password=p@\xff|port=1,,|sslmode=require|user=u",
            ),
            ("postgresql://a:1?port=2&ssl%6Dode=require&", "host=a|port=2|sslmode=require"),
            ("postgres:///d?host=%2Frun&user=a@b", "dbname=d|host=/run|user=a@b"),
            ("postgres://u:p/?@a", "host=a|password=p/?|user=u"),
        ] {
            assert_eq!(parsed(text).as_deref(), Some(expected), "{text:?}");
        }
        for text in ["host", "host=a require", "password='a", "postgres://[::1", "postgres://a?sslmode"] {
            assert_eq!(parsed(text), None, "{text:?}");
        }
    }
}
