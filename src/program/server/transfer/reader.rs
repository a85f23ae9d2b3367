//! Reads a whole dump into dictionaries, so that a bad line is found before anything is changed.

use std::sync::Arc;

use anyhow::{Context, anyhow, bail, ensure};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Map, Value};

use super::writer::VERSION;
use crate::dictionary::List;
use crate::program::input::{Excerpt, Lines, Source, UTF_8_MARK};
use crate::program::server::state::{
    Catalog, Header, Loader, MAX_LABEL_BYTES, Name, check_options, set_option,
};
use crate::{Builder, OptionKind, Options};

/// The longest word and label, with six bytes for each of theirs.
const MAX_LINE_BYTES: usize = 13 * MAX_LABEL_BYTES;

/// A line's fields. Each is taken out as it is read, so that those left over are unknown.
struct Fields(Map<String, Value>);

impl Fields {
    fn bytes(&mut self, name: &str) -> anyhow::Result<Option<Vec<u8>>> {
        match self.0.remove(name) {
            None | Some(Value::Null) => Ok(None),
            Some(Value::String(text)) => Ok(Some(text.into_bytes())),
            Some(other) => {
                let encoded = other.get("base64").and_then(Value::as_str);
                let encoded =
                    encoded.with_context(|| format!(r#"{name} is a string or {{"base64":"..."}}"#))?;
                Ok(Some(STANDARD.decode(encoded).with_context(|| format!("{name} is not base64"))?))
            }
        }
    }

    fn switch(&mut self, name: &str) -> anyhow::Result<bool> {
        self.0
            .remove(name)
            .map_or(Some(false), |value| value.as_bool())
            .with_context(|| format!("{name} is true or false"))
    }

    fn strings(&mut self, name: &str) -> anyhow::Result<Vec<Vec<u8>>> {
        let Some(value) = self.0.remove(name).filter(|value| !value.is_null()) else { return Ok(Vec::new()) };
        let strings: Vec<String> =
            serde_json::from_value(value).map_err(|_| anyhow!("{name} is an array of strings"))?;
        Ok(strings.into_iter().map(String::into_bytes).collect())
    }

    fn options(&mut self) -> anyhow::Result<Options> {
        let mut options = Options::default();
        for option in Options::ALL {
            let values = match option.kind {
                OptionKind::Switch => vec![self.switch(option.name)?.to_string().into_bytes()],
                OptionKind::Chars => Vec::from_iter(self.bytes(option.name)?),
                OptionKind::Classes | OptionKind::Folds => self.strings(option.name)?,
            };
            for value in values {
                set_option(&mut options, option, &value).context(option.name)?;
            }
        }
        check_options(&options)?;
        Ok(options)
    }
}

struct Reader<'a> {
    base: &'a Builder,
    catalog: Catalog,
    open: Option<(Name, Loader)>,
    /// A first line that `dump` wrote has promised a last one.
    awaits_end: bool,
}

pub(crate) fn read(source: Source, base: &Builder) -> anyhow::Result<Catalog> {
    let mut reader = Reader { base, catalog: Catalog::default(), open: None, awaits_end: false };
    Lines::new(source, MAX_LINE_BYTES).for_each(|number, line| reader.take_line(line).context(number))?;
    reader.check_ended()?;
    reader.close_dictionary()?;
    Ok(reader.catalog)
}

impl Reader<'_> {
    fn take_line(&mut self, line: &[u8]) -> anyhow::Result<()> {
        // Dumps that were joined with `cat` may have marks in the middle.
        let line = line.strip_prefix(UTF_8_MARK).unwrap_or(line).trim_ascii();
        if line.is_empty() {
            return Ok(());
        }
        ensure!(str::from_utf8(line).is_ok(), "it is not UTF-8; save the dump as UTF-8");
        let mut fields = match serde_json::from_slice(line) {
            Ok(Value::Object(fields)) => Fields(fields),
            _ => bail!("expected one JSON object, found {}", Excerpt(line)),
        };
        self.take_fields(&mut fields)?;
        match fields.0.keys().next() {
            Some(name) => Err(anyhow!("the field {} is unknown or out of place", Excerpt(name.as_bytes()))),
            None => Ok(()),
        }
    }

    fn take_fields(&mut self, fields: &mut Fields) -> anyhow::Result<()> {
        if let Some(word) = fields.bytes("word")? {
            let label = fields.bytes("label")?;
            self.push(List::Words, &word, label.as_deref())?;
        } else if let Some(phrase) = fields.bytes("allow")? {
            self.push(List::Allowed, &phrase, None)?;
        } else if let Some(name) = fields.bytes("dictionary")? {
            self.close_dictionary()?;
            let name = Name::new(&name)?;
            ensure!(self.catalog.get(name.bytes()).is_none(), "the dictionary {name} comes twice");
            self.open = Some((name, Loader::new(Header::new(fields.options()?), self.base)));
        } else if let Some(version) = fields.0.remove("wordsieve_dump") {
            let version =
                version.as_u64().context("wordsieve_dump is a whole number, without quotes or a point")?;
            ensure!(
                version == VERSION,
                "this version reads dumps of format {VERSION} only; use a newer wordsieve"
            );
            self.check_ended()?;
            self.awaits_end = true;
        } else if fields.switch("end")? {
            self.awaits_end = false;
            self.close_dictionary()?;
        } else {
            bail!(r#"expected a field "dictionary", "word" or "allow""#);
        }
        Ok(())
    }

    fn push(&mut self, list: List, word: &[u8], label: Option<&[u8]>) -> anyhow::Result<()> {
        let (_, loader) =
            self.open.as_mut().context(r#"a line such as {"dictionary":"default"} must come first"#)?;
        loader.push_checked(list, word, label)
    }

    fn close_dictionary(&mut self) -> anyhow::Result<()> {
        if let Some((name, loader)) = self.open.take() {
            let dictionary = loader.finish().with_context(|| format!("the dictionary {name}"))?;
            self.catalog.insert(name, Arc::new(dictionary));
        }
        Ok(())
    }

    fn check_ended(&self) -> anyhow::Result<()> {
        ensure!(!self.awaits_end, r#"the dump is cut short: its last line, {{"end":true}}, is missing"#);
        Ok(())
    }
}
