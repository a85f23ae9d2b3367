//! Restores the addresses that threat reports "defang", so that nobody clicks on them.

use bstr::ByteSlice;

const BRACKETS: [(u8, u8); 3] = [(b'[', b']'), (b'(', b')'), (b'{', b'}')];
/// What is written in brackets, and what it stands for.
const BRACKETED: [(&str, &str); 7] =
    [(".", "."), ("dot", "."), (":", ":"), ("://", "://"), ("/", "/"), ("@", "@"), ("at", "@")];
const SCHEMES: [(&str, &str); 4] = [("hxxp", "http"), ("hxxps", "https"), ("fxp", "ftp"), ("fxps", "ftps")];

pub(super) fn refang(mut word: &[u8]) -> Vec<u8> {
    let mut restored = Vec::with_capacity(word.len());
    while let [first, later @ ..] = word {
        match strip_bracketed(word) {
            Some((meaning, rest)) => {
                // As in `bad [dot] example`.
                restored.pop_if(|last| *last == b' ');
                restored.extend_from_slice(meaning.as_bytes());
                word = rest.strip_prefix(b" ").unwrap_or(rest);
            }
            None => {
                restored.push(*first);
                word = later;
            }
        }
    }
    if let Some(scheme) = defanged_scheme(&restored) {
        restored[..scheme.len()].copy_from_slice(scheme.as_bytes());
    }
    restored
}

/// Only the forms that are hardly anything else count here.
pub(super) fn is_defanged(word: &[u8]) -> bool {
    let is_inner_dot = |at: usize| {
        let Some((meaning, rest)) = strip_bracketed(&word[at..]) else { return false };
        let is_in_name = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_alphanumeric);
        matches!(meaning, "." | "://") && is_in_name(word[..at].last()) && is_in_name(rest.first())
    };
    defanged_scheme(word).is_some() || memchr::memchr3_iter(b'[', b'(', b'{', word).any(is_inner_dot)
}

/// What the brackets at the start of `text` stand for, and the text after them.
fn strip_bracketed(text: &[u8]) -> Option<(&'static str, &[u8])> {
    let (_, close) = BRACKETS.into_iter().find(|(open, _)| text.first() == Some(open))?;
    for (written, meaning) in BRACKETED {
        let end = 1 + written.len();
        if text.get(end) == Some(&close) && text[1..end].eq_ignore_ascii_case(written.as_bytes()) {
            return Some((meaning, &text[end + 1..]));
        }
    }
    None
}

/// The real scheme, which is as long as the defanged one.
fn defanged_scheme(word: &[u8]) -> Option<&'static str> {
    let scheme = &word[..word.find_byte(b':')?];
    SCHEMES
        .into_iter()
        .find(|(written, _)| scheme.eq_ignore_ascii_case(written.as_bytes()))
        .map(|pair| pair.1)
}
