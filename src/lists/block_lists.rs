//! Block lists of host names: hosts files, and Adblock filter lists.

use std::net::IpAddr;

use bstr::ByteSlice;

use super::lines::{Line, LineCount};
use super::options::Format;
use super::remedy::{Message, Remedy};
use super::warning::WarningKind;
use super::word_list::Collector;

/// What a hosts file says of the machine itself. None of it is blocked.
const LOCAL_NAMES: [&str; 18] = [
    "localhost",
    "localhost.localdomain",
    "localhost4",
    "localhost4.localdomain4",
    "localhost6",
    "localhost6.localdomain6",
    "local",
    "loopback",
    "broadcasthost",
    "ip6-localhost",
    "ip6-loopback",
    "ip6-localnet",
    "ip6-mcastprefix",
    "ip6-allnodes",
    "ip6-allrouters",
    "ip6-allhosts",
    "0.0.0.0",
    "127.0.0.1",
];

/// What a line of a block list holds.
pub(super) enum Rule<'a> {
    Comment,
    /// Host names, separated by white space.
    Names(&'a [u8]),
    Unusable,
}

pub(super) fn read<'a>(
    format: Format,
    lines: impl Iterator<Item = Line<'a>>,
    words: &mut Collector<'_>,
) -> Result<(), Message> {
    let is_hosts = format == Format::Hosts;
    let (mut used, mut unusable) = (0, LineCount::default());
    for line in lines {
        match if is_hosts { hosts_rule(line.text) } else { adblock_rule(line.text) } {
            Rule::Comment => {}
            Rule::Unusable => unusable.add(line),
            Rule::Names(names) => {
                used += 1;
                for name in
                    names.fields_with(char::is_whitespace).filter(|name| !(is_hosts && is_local(name)))
                {
                    words.push(line.number, name, b"")?;
                }
            }
        }
    }
    let expected = if is_hosts { "an address and host names" } else { "a rule like ||ads.example^" };
    let Some(message) = unusable.message(&format!("is not {expected}")) else { return Ok(()) };
    if used == 0 {
        let other = if is_hosts { Format::Adblock } else { Format::Hosts };
        let cause = format!("no line can be used; {}", message.cause);
        let message = Message::new(cause);
        return Err(if words.looks_like(other) { message.with(Remedy::Format(other)) } else { message });
    }
    let (count, kind) = (unusable.count, if is_hosts { "lines" } else { "rules" });
    let summary = format!("{count} of {} {kind} could not be used", used + count);
    words.warn(WarningKind::Incomplete, message.at(summary));
    Ok(())
}

fn is_local(name: &[u8]) -> bool {
    LOCAL_NAMES.iter().any(|local| name.eq_ignore_ascii_case(local.as_bytes()))
}

fn hosts_rule(line: &[u8]) -> Rule<'_> {
    let entry = without_comment(line);
    match names_after_address(entry) {
        _ if entry.is_empty() => Rule::Comment,
        Some(names) => Rule::Names(names),
        // Merged lists have bare names among the entries.
        None if entry.contains(&b'.') && is_host_name(entry) && !is_address(entry) => Rule::Names(entry),
        None => Rule::Unusable,
    }
}

pub(super) fn without_comment(line: &[u8]) -> &[u8] {
    line[..line.find_byte(b'#').unwrap_or(line.len())].trim_ascii()
}

/// The names of an entry of a hosts file.
pub(super) fn names_after_address(entry: &[u8]) -> Option<&[u8]> {
    let (address, names) = entry.split_at(entry.find_byteset(b" \t")?);
    (is_address(address) && names.fields_with(char::is_whitespace).all(is_host_name)).then_some(names)
}

pub(super) fn is_address(text: &[u8]) -> bool {
    // An IPv6 address may name its interface, and `0` is short for `0.0.0.0`.
    let address = &text[..text.find_byte(b'%').unwrap_or(text.len())];
    address == b"0" || address.to_str().is_ok_and(|address| address.parse::<IpAddr>().is_ok())
}

fn is_host_name(name: &[u8]) -> bool {
    let is_allowed = |&byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"-._".contains(&byte);
    !name.is_empty() && name.iter().all(is_allowed)
}

pub(super) fn adblock_rule(line: &[u8]) -> Rule<'_> {
    match line {
        [b'!', ..] | [b'[', .., b']'] | [b'#'] | [b'#', b' ' | b'\t', ..] => Rule::Comment,
        _ => blocked_host(line).map_or(Rule::Unusable, Rule::Names),
    }
}

/// The host of a rule that blocks all of it, whoever asks for it.
fn blocked_host(rule: &[u8]) -> Option<&[u8]> {
    let (host, rest) = rule.strip_prefix(b"||")?.split_once_str("^")?;
    let blocks_all = match rest.strip_prefix(b"|").unwrap_or(rest) {
        [] => true,
        [b'$', options @ ..] => options.split_str(",").all(|option| matches!(option, b"important" | b"all")),
        _ => false,
    };
    (blocks_all && is_host_name(host)).then_some(host)
}
