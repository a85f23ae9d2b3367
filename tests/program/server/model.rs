//! A naive server to compare with, and random commands for both.

use std::collections::BTreeMap;

use fastrand::Rng;
use redis::{Connection, RedisResult, Value};

pub type Words = Vec<String>;

/// A spelling and its label.
type Entry = (String, Option<String>);

/// What every error is shown as.
pub const ERROR: &str = "error";

#[derive(Clone, Debug, Default, PartialEq)]
struct Dictionary {
    ignore_case: bool,
    /// By their keys.
    words: BTreeMap<String, Entry>,
    allowed: BTreeMap<String, String>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Model(BTreeMap<String, Dictionary>);

fn array(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

/// A reply as the model writes it.
pub fn show(reply: &Value) -> String {
    match reply {
        Value::Okay => "OK".to_owned(),
        Value::Nil => "nil".to_owned(),
        Value::Int(number) => number.to_string(),
        Value::BulkString(bytes) => String::from_utf8_lossy(bytes).into_owned(),
        Value::Array(items) => array(items.iter().map(show)),
        Value::ServerError(_) => ERROR.to_owned(),
        other => format!("{other:?}"),
    }
}

/// Sends `commands` together, and returns their replies.
pub fn pipeline(client: &mut Connection, commands: &[Words]) -> RedisResult<Vec<Value>> {
    let packed = commands.iter().flat_map(|command| redis::Cmd::new().arg(command).get_packed_command());
    client.send_packed_command(&Vec::from_iter(packed))?;
    commands.iter().map(|_| client.recv_response()).collect()
}

/// The reply to `EXEC`.
pub fn transaction(client: &mut Connection, commands: &[Words]) -> RedisResult<Value> {
    let all = [&[vec!["MULTI".to_owned()]], commands, &[vec!["EXEC".to_owned()]]].concat();
    Ok(pipeline(client, &all)?.pop().unwrap())
}

fn letters(rng: &mut Rng, most: usize) -> String {
    (0..rng.usize(1..=most)).map(|_| ['a', 'b', 'A', 'c'][rng.usize(..4)]).collect()
}

/// A command on one of `names`.
pub fn random_command(rng: &mut Rng, names: &[String]) -> Words {
    let [name, other] = [(); 2].map(|()| names[rng.usize(..names.len())].clone());
    let words: Words = (0..rng.usize(1..5)).map(|_| letters(rng, 3)).collect();
    let (verb, arguments) = match rng.u8(..24) {
        0..2 => ("WS.CREATE", vec![]),
        2..4 => ("WS.CREATE", vec!["IGNORE-CASE".to_owned()]),
        4..6 => ("WS.RENAME", vec![other]),
        6 => (["WS.DROP", "WS.CLEAR"][rng.usize(..2)], vec![]),
        7..11 => ("WS.ADD", words),
        11..14 => ("WS.SET", words.into_iter().flat_map(|word| [word, letters(rng, 1)]).collect()),
        14..17 => ("WS.DEL", words),
        17 => ("WS.ALLOW", words),
        18 => ("WS.DISALLOW", words),
        19..22 => ("WS.FIND", vec![letters(rng, 12), "LABELS".to_owned()]),
        22 => ("WS.QUERY", vec![letters(rng, 12)]),
        _ => ("WS.MASK", vec![letters(rng, 12)]),
    };
    [vec![verb.to_owned(), name], arguments].concat()
}

impl Dictionary {
    fn key(&self, word: &str) -> String {
        if self.ignore_case { word.to_lowercase() } else { word.to_owned() }
    }

    fn matches(&self, text: &str) -> Vec<(usize, usize, &Entry)> {
        let text = self.key(text);
        let ranges =
            || (0..text.len()).flat_map(|start| (start + 1..=text.len()).map(move |end| (start, end)));
        let phrases =
            Vec::from_iter(ranges().filter(|&(start, end)| self.allowed.contains_key(&text[start..end])));
        ranges()
            .filter(|&(start, end)| !phrases.iter().any(|&(from, to)| from <= start && end <= to))
            .filter_map(|(start, end)| Some((start, end, self.words.get(&text[start..end])?)))
            .collect()
    }

    fn query(&self, verb: &str, text: &str) -> String {
        let matches = self.matches(text);
        match verb {
            "WS.FIND" => array(matches.iter().map(|(start, end, (word, label))| {
                format!("[{start},{end},{word},{}]", label.as_deref().unwrap_or("nil"))
            })),
            "WS.QUERY" => {
                let mut words = Words::new();
                for (.., (word, _)) in matches {
                    words.extend((!words.contains(word)).then(|| word.clone()));
                }
                array(words)
            }
            _ => {
                let is_matched = |at| matches.iter().any(|&(start, end, _)| (start..end).contains(&at));
                text.char_indices().map(|(at, letter)| if is_matched(at) { '*' } else { letter }).collect()
            }
        }
    }

    /// Says whether it changed anything.
    fn edit(&mut self, verb: &str, word: &str, label: Option<&String>) -> bool {
        let (key, before) = (self.key(word), self.clone());
        match verb {
            "WS.ADD" => drop(self.words.entry(key).or_insert((word.to_owned(), None))),
            "WS.SET" => self.words.entry(key).or_insert((word.to_owned(), None)).1 = label.cloned(),
            "WS.DEL" => drop(self.words.remove(&key)),
            "WS.ALLOW" => drop(self.allowed.entry(key).or_insert(word.to_owned())),
            _ => drop(self.allowed.remove(&key)),
        }
        *self != before
    }
}

impl Model {
    /// The state of a server, from its dump.
    pub fn of(client: &mut Connection) -> RedisResult<Self> {
        let (mut text, mut step) = (String::new(), "START");
        while !text.ends_with("{\"end\":true}\n") {
            text += &redis::cmd("WS.DUMP").arg(step).query::<String>(client)?;
            step = "NEXT";
        }
        let (mut model, mut name) = (Self::default(), String::new());
        for line in text.lines() {
            let line: serde_json::Value = serde_json::from_str(line).unwrap();
            let field = |name: &str| line[name].as_str().map(str::to_owned);
            if let Some(next) = field("dictionary") {
                name = next;
                model.0.entry(name.clone()).or_default().ignore_case = line["ignore_case"] == true;
            } else if let Some(dictionary) = model.0.get_mut(&name) {
                dictionary
                    .words
                    .extend(field("word").map(|word| (dictionary.key(&word), (word, field("label")))));
                dictionary.allowed.extend(field("allow").map(|phrase| (dictionary.key(&phrase), phrase)));
            }
        }
        Ok(model)
    }

    /// The dictionaries with these names.
    pub fn part(&self, names: &[String]) -> Self {
        Self(self.0.clone().into_iter().filter(|(name, _)| names.contains(name)).collect())
    }

    pub fn run_all(&mut self, commands: &[Words]) -> String {
        array(commands.iter().map(|command| self.run(command)))
    }

    pub fn run(&mut self, command: &[String]) -> String {
        self.try_run(&command[0], &command[1], &command[2..]).unwrap_or(ERROR.to_owned())
    }

    fn try_run(&mut self, verb: &str, name: &str, arguments: &[String]) -> Option<String> {
        match verb {
            "WS.CREATE" if self.0.contains_key(name) => return None,
            "WS.CREATE" => self.0.entry(name.to_owned()).or_default().ignore_case = !arguments.is_empty(),
            "WS.RENAME" if arguments[0] == name => drop(self.0.get(name)?.clone()),
            "WS.RENAME" | "WS.DROP" if name == "default" => return None,
            "WS.RENAME" => {
                let dictionary = self.0.remove(name)?;
                self.0.insert(arguments[0].clone(), dictionary);
            }
            "WS.DROP" => drop(self.0.remove(name)?),
            "WS.CLEAR" => {
                let dictionary = self.0.get_mut(name)?;
                *dictionary = Dictionary { ignore_case: dictionary.ignore_case, ..Dictionary::default() };
            }
            "WS.FIND" | "WS.QUERY" | "WS.MASK" => return Some(self.0.get(name)?.query(verb, &arguments[0])),
            _ => {
                let dictionary = self.0.get_mut(name)?;
                let items = arguments.chunks(if verb == "WS.SET" { 2 } else { 1 });
                return Some(
                    items.filter(|item| dictionary.edit(verb, &item[0], item.get(1))).count().to_string(),
                );
            }
        }
        Some("OK".to_owned())
    }
}

/// Sends random transactions to dictionaries of its own, so it knows what they hold whatever fails.
pub struct Writer {
    rng: Rng,
    names: Words,
    known: Model,
    /// The state if the transaction without a clear answer was committed.
    possible: Option<Model>,
    pub acknowledged: usize,
    pub in_doubt: usize,
}

impl Writer {
    pub fn new(number: u64, seed: u64) -> Self {
        let names = (0..3).map(|own| format!("writer{number}-{own}")).collect();
        let rng = Rng::with_seed(seed * 100 + number);
        Self { rng, names, known: Model::default(), possible: None, acknowledged: 0, in_doubt: 0 }
    }

    /// Checks that a server's state has all that was acknowledged, and all or none of the rest.
    pub fn check(&mut self, state: &Model) {
        let own = state.part(&self.names);
        if self.possible.take().as_ref() != Some(&own) {
            assert_eq!(own, self.known, "after {} transactions", self.acknowledged);
        }
        self.known = own;
    }

    /// Says whether the transaction was acknowledged. If not, call [`Self::check`] before the next.
    pub fn write(&mut self, client: &mut Connection) -> bool {
        let mut commands =
            Vec::from_iter((0..self.rng.usize(..6)).map(|_| random_command(&mut self.rng, &self.names)));
        // With an update in it, even its queries see all that any server has committed.
        commands.push(["WS.DEL", &self.names[0], "absent"].map(str::to_owned).to_vec());
        let mut after = self.known.clone();
        let expected = after.run_all(&commands);
        let reply = transaction(client, &commands);
        let text = format!("{reply:?}");
        match reply {
            _ if text.contains("nothing was changed") => {}
            Ok(reply) if !text.contains("outcome is unknown") => {
                assert_eq!(show(&reply), expected, "{commands:?} got {text}");
                self.known = after;
                self.acknowledged += 1;
                return true;
            }
            _ => {
                self.possible = Some(after);
                self.in_doubt += 1;
            }
        }
        false
    }
}
