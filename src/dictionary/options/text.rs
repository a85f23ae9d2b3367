//! The options as one line of text. Stores and dumps hold it, so what it means must never change.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{OptionError, OptionInfo, OptionKind, Options};

/// The options that are set, with spaces between them: the name of a switch, or `name=value`. In a value,
/// `%`, white space and control characters are percent-encoded. See [`Options`] for an example.
impl fmt::Display for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (number, (option, value)) in self.entries().into_iter().enumerate() {
            if number > 0 {
                f.write_char(' ')?;
            }
            f.write_str(option.name)?;
            if option.kind != OptionKind::Switch {
                f.write_char('=')?;
                write_encoded(&value, f)?;
            }
        }
        Ok(())
    }
}

/// Reads what [`Display`](fmt::Display) writes. It does not [`check`](Options::check) the result.
impl FromStr for Options {
    type Err = OptionError;

    fn from_str(text: &str) -> Result<Self, OptionError> {
        let mut options = Self::default();
        for entry in text.split_ascii_whitespace() {
            let (name, value) =
                entry.split_once('=').map_or((entry, None), |(name, value)| (name, Some(value)));
            let option = OptionInfo::named(name)?;
            let value = match value {
                Some(value) => decode(value).ok_or_else(|| option.refuse(value, "percent-encoded UTF-8"))?,
                None if option.kind == OptionKind::Switch => "true".to_owned(),
                None => return Err(option.refuse("", "a value after =")),
            };
            options.set(name, &value)?;
        }
        Ok(options)
    }
}

fn write_encoded(value: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    for c in value.chars() {
        if c == '%' || c.is_whitespace() || c.is_control() {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                write!(f, "%{byte:02X}")?;
            }
        } else {
            f.write_char(c)?;
        }
    }
    Ok(())
}

fn decode(encoded: &str) -> Option<String> {
    let mut decoded = Vec::new();
    let mut bytes = encoded.bytes();
    while let Some(byte) = bytes.next() {
        if byte == b'%' {
            let high = char::from(bytes.next()?).to_digit(16)?;
            let low = char::from(bytes.next()?).to_digit(16)?;
            decoded.push((16 * high + low) as u8);
        } else {
            decoded.push(byte);
        }
    }
    String::from_utf8(decoded).ok()
}
