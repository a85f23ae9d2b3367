//! Characters in bytes that need not be UTF-8.

#[inline(always)]
fn continues(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The character that `bytes` start with, if they start with a whole one.
#[inline(always)]
pub(crate) fn first_char(bytes: &[u8]) -> Option<char> {
    let bits = |byte: u8| u32::from(byte & 0x3F);
    let (code, least) = match *bytes {
        [a @ 0..0x80, ..] => return Some(char::from(a)),
        [a @ 0xC2..0xE0, b, ..] if continues(b) => return char::from_u32(bits(a) << 6 | bits(b)),
        [a @ 0xE0..0xF0, b, c, ..] if continues(b) && continues(c) => {
            (bits(a & 0x0F) << 12 | bits(b) << 6 | bits(c), 0x800)
        }
        [a @ 0xF0..0xF5, b, c, d, ..] if continues(b) && continues(c) && continues(d) => {
            (bits(a & 0x07) << 18 | bits(b) << 12 | bits(c) << 6 | bits(d), 0x1_0000)
        }
        _ => return None,
    };
    char::from_u32(code).filter(|_| code >= least)
}

/// The character that holds the byte before `at`, and its start. It may go on beyond `at`.
#[inline(always)]
pub(crate) fn char_before(text: &[u8], at: usize) -> Option<(usize, char)> {
    let mut start = at.checked_sub(1)?;
    while continues(text[start]) && start > 0 && at - start < 4 {
        start -= 1;
    }
    let c = first_char(&text[start..])?;
    (start + c.len_utf8() >= at).then_some((start, c))
}

/// How many bytes at the end of `text` begin a character that further bytes could complete.
pub(crate) fn incomplete_tail(text: &[u8]) -> usize {
    let last_three = &text[text.len().saturating_sub(3)..];
    let Some(lead) = last_three.iter().rposition(|&byte| byte >= 0xC0) else { return 0 };
    match str::from_utf8(&last_three[lead..]) {
        Err(error) if error.valid_up_to() == 0 && error.error_len().is_none() => last_three.len() - lead,
        _ => 0,
    }
}
