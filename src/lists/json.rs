//! Lists in JSON: an array of words, an object of words and labels, or an array of objects.

use std::fmt;

use serde::Deserializer as _;
use serde::de::{Error as _, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::lines::{LineNumber, trim_white_space};
use super::options::Column;
use super::quoting::{Escaped, Excerpt};
use super::remedy::{Message, Remedy};
use super::table::same_name;
use super::word_list::Collector;

pub(super) fn read(text: &[u8], words: &mut Collector<'_>) -> Result<(), Message> {
    if text.trim_ascii().is_empty() {
        return Ok(());
    }
    let mut items = Items { words, count: 0, refusal: None };
    let mut parser = serde_json::Deserializer::from_slice(text);
    let parsed = parser.deserialize_any(&mut items).and_then(|()| parser.end());
    match (items.refusal, parsed) {
        (Some(refusal), _) => Err(refusal),
        (None, Ok(())) => Ok(()),
        (None, Err(error)) => Err(Message::new(format_args!(
            "it is not a JSON list: {}",
            Escaped(error.to_string().as_bytes())
        ))),
    }
}

/// Takes the items one by one, since a map would keep only the last label of a word that comes twice.
struct Items<'a, 'b> {
    words: &'a mut Collector<'b>,
    count: u64,
    /// Serde's errors cannot carry a remedy.
    refusal: Option<Message>,
}

impl<'de> Visitor<'de> for &mut Items<'_, '_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an array of words, or an object of words and labels")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut array: A) -> Result<(), A::Error> {
        while let Some(item) = array.next_element::<Value>()? {
            self.take(|items| items.push_element(&item)).map_err(A::Error::custom)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        while let Some((word, label)) = object.next_entry::<String, Value>()? {
            self.take(|items| items.push_member(&word, &label)).map_err(A::Error::custom)?;
        }
        Ok(())
    }
}

impl Items<'_, '_> {
    fn take(&mut self, push: impl FnOnce(&mut Self) -> Result<(), Message>) -> Result<(), &'static str> {
        self.count += 1;
        self.refusal = push(self).err();
        if self.refusal.is_some() { Err("refused") } else { Ok(()) }
    }

    fn push_element(&mut self, item: &Value) -> Result<(), Message> {
        let options = self.words.options;
        let (word, label) = match (item, options.word_column) {
            (Value::Object(fields), Some(column)) => {
                let word =
                    field(fields, column).ok_or_else(|| self.refuse(item, "lacks the word's field"))?;
                let label = match options.label_column {
                    Some(column) => {
                        field(fields, column).ok_or_else(|| self.refuse(item, "lacks the label's field"))?
                    }
                    None => &Value::Null,
                };
                (word, label)
            }
            (Value::Object(_), None) => return Err(self.refuse(item, "is an object").with(Remedy::Columns)),
            _ if options.has_columns() => return Err(self.refuse(item, "is not an object with fields")),
            _ => (item, &Value::Null),
        };
        if options.labels && options.label_column.is_none() {
            return Err(self.refuse(item, r#"has no label; write {"word": "label", ...}"#));
        }
        self.push(&self.text_of(word)?, &self.text_of(label)?)
    }

    fn push_member(&mut self, word: &str, label: &Value) -> Result<(), Message> {
        if self.words.options.has_columns() {
            return Err(self.refuse(label, "is in an object, but columns need an array of objects"));
        }
        self.push(word, &self.text_of(label)?)
    }

    fn push(&mut self, word: &str, label: &str) -> Result<(), Message> {
        match trim_white_space(word.as_bytes()) {
            [] => Ok(()),
            word => self.words.push(LineNumber(self.count), word, trim_white_space(label.as_bytes())),
        }
    }

    fn text_of(&self, value: &Value) -> Result<String, Message> {
        match value {
            Value::Null => Ok(String::new()),
            Value::String(text) => Ok(text.clone()),
            // A fraction or a huge number would not keep its spelling.
            Value::Number(number) if number.is_f64() => Err(self.refuse(value, "needs quotes")),
            Value::Number(_) | Value::Bool(_) => Ok(value.to_string()),
            Value::Array(_) | Value::Object(_) => Err(self.refuse(value, "is neither a word nor a label")),
        }
    }

    fn refuse(&self, value: &Value, cause: &str) -> Message {
        Message::new(format_args!("item {}: {} {cause}", self.count, Excerpt(value.to_string().as_bytes())))
    }
}

fn field<'a>(fields: &'a Map<String, Value>, column: Column<'_>) -> Option<&'a Value> {
    let Column::Name(name) = column else { return None };
    let in_any_case =
        || fields.iter().find(|(key, _)| same_name(key.as_bytes(), name)).map(|(_, value)| value);
    fields.get(name).or_else(in_any_case)
}
