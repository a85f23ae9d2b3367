//! The library's matching options, as a server takes and shows them.

use std::fmt;

use anyhow::{anyhow, ensure};

use crate::program::input::Excerpt;
use crate::{OptionInfo, OptionKind, Options};

const MAX_VALUE_BYTES: usize = 64 << 10;
const MAX_CLASSES_BYTES: usize = 1 << 20;

/// Gives `option` a value from a client or a dump.
pub(crate) fn set_option(options: &mut Options, option: &OptionInfo, value: &[u8]) -> anyhow::Result<()> {
    ensure!(value.len() <= MAX_VALUE_BYTES, "a set of characters has at most {MAX_VALUE_BYTES} bytes");
    let value = str::from_utf8(value).map_err(|_| anyhow!("{} is not UTF-8", Excerpt(value)))?;
    Ok(options.set(option.name, value)?)
}

/// Once all are set.
pub(crate) fn check_options(options: &Options) -> anyhow::Result<()> {
    let class_bytes: usize = options.same.iter().map(String::len).sum();
    ensure!(class_bytes <= MAX_CLASSES_BYTES, "the classes have at most {MAX_CLASSES_BYTES} bytes together");
    Ok(options.check()?)
}

/// What each option is set to.
pub(crate) struct OptionValues(Vec<(&'static OptionInfo, String)>);

impl OptionValues {
    pub(crate) fn new(options: &Options) -> Self {
        Self(options.entries())
    }

    /// None if it is off, and one for each class.
    pub(crate) fn of(&self, option: &OptionInfo) -> Vec<&str> {
        let own = self.0.iter().filter(|(other, _)| other.name == option.name);
        own.map(|(_, value)| value.as_str()).collect()
    }

    pub(crate) fn is_on(&self, option: &OptionInfo) -> bool {
        self.0.iter().any(|(other, _)| other.name == option.name)
    }
}

/// Whether every release knows `option`. Stores and dumps name the others only where they are used, so an
/// older release reads all that it understands, and refuses the rest.
pub(crate) fn is_basic(option: &OptionInfo) -> bool {
    ["ignore_case", "whole_words", "normalize", "ignore_accents", "skip", "word_chars"].contains(&option.name)
}

/// The word for `option` in `WS.CREATE`.
pub(crate) fn keyword(option: &OptionInfo) -> String {
    option.name.to_ascii_uppercase().replace('_', "-")
}

/// Shows options as the flags of `serve`.
pub(crate) struct AsFlags<'a>(pub(crate) &'a Options);

impl fmt::Display for AsFlags<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut flags = Vec::new();
        for (option, value) in self.0.entries() {
            let flag = match option.short {
                Some(letter) => format!("-{letter}"),
                None => format!("--{}", option.name.replace('_', "-")),
            };
            flags.push(match option.kind {
                OptionKind::Switch => flag,
                _ => format!("{flag} {}", Excerpt(value.as_bytes())),
            });
        }
        match &flags[..] {
            [] => f.write_str("neither -i nor -w"),
            [flag] => write!(f, "{flag} alone"),
            _ => f.write_str(&flags.join(" and ")),
        }
    }
}
