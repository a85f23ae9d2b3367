//! The commands' names and arguments.

use bytes::Bytes;

use super::reply::Refusal;
use super::request::{Arguments, Request};
use crate::MatchKind;
use crate::dictionary::{Action, check_length};
use crate::program::input::{Excerpt, trim};

const DEFAULT_PAGE: usize = 1000;

/// One `A` or `D`. It has words, and the dictionary accepts each.
pub(super) struct Update {
    pub(super) action: Action,
    pub(super) words: Arguments,
}

/// A command that looks at the dictionary.
pub(super) enum Read {
    Query(MatchKind, Bytes),
    Words { cursor: u64, count: usize },
    Info,
}

pub(super) struct Credentials {
    pub(super) user: Option<Bytes>,
    pub(super) password: Bytes,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Resp {
    #[default]
    Two = 2,
    Three = 3,
}

/// A command whose reply depends on nothing but the connection.
pub(super) enum Chat {
    Ping,
    Echo(Bytes),
    /// What clients send to describe themselves. It is accepted and dropped.
    Accepted,
    /// A `D` of words that cannot be present.
    NoChange,
    ConfigGet(Arguments),
    CommandDocs,
}

pub(super) enum Command {
    Update(Update),
    Read(Read),
    Chat(Chat),
    Auth(Credentials),
    Hello(Option<Resp>, Option<Credentials>),
    Multi,
    Exec,
    Discard,
    Quit,
}

impl Command {
    pub(super) fn parse(request: Request) -> Result<Self, Refusal> {
        let (name, mut arguments) = match request {
            Request::Query(text) => return Ok(Self::Read(Read::Query(MatchKind::Distinct, text))),
            Request::Array(mut arguments) => (arguments.remove(0), arguments),
            Request::Line { name, rest } => {
                let arguments = line_arguments(&name, rest.unwrap_or_default());
                (name, arguments)
            }
            Request::NotStrings => return Err(Refusal::new("a command is an array of bulk strings")),
        };
        let is = |argument: &Bytes, word: &str| argument.eq_ignore_ascii_case(word.as_bytes());
        let usage = |usage: &str| Err(Refusal::new(format_args!("wrong arguments; expected {usage}")));
        Ok(match (&capitals(&name)[..], &mut arguments[..]) {
            (b"Q", [text]) => Self::Read(Read::Query(MatchKind::Distinct, std::mem::take(text))),
            (b"Q", _) => return usage("Q text"),
            (b"FIND", [text]) => Self::Read(Read::Query(MatchKind::All, std::mem::take(text))),
            (b"FIND", _) => return usage("FIND text"),
            (b"A" | b"D", []) => return usage("A word... or D word..."),
            (b"A", words) => {
                words.iter().try_for_each(|word| check_length(word)).map_err(Refusal::new)?;
                Self::Update(Update { action: Action::Add, words: arguments })
            }
            (b"D", _) => {
                arguments.retain(|word| check_length(word).is_ok());
                match arguments.is_empty() {
                    true => Self::Chat(Chat::NoChange),
                    false => Self::Update(Update { action: Action::Delete, words: arguments }),
                }
            }
            (b"WORDS", [cursor]) => Self::Read(Read::Words { cursor: number(cursor)?, count: DEFAULT_PAGE }),
            (b"WORDS", [cursor, option, count]) if is(option, "COUNT") => {
                Self::Read(Read::Words { cursor: number(cursor)?, count: number::<usize>(count)?.max(1) })
            }
            (b"WORDS", _) => return usage("WORDS cursor [COUNT n], with the cursor 0 at first"),
            (b"INFO", _) => Self::Read(Read::Info),
            (b"PING", []) => Self::Chat(Chat::Ping),
            (b"PING" | b"ECHO", [text]) => Self::Chat(Chat::Echo(text.clone())),
            (b"PING" | b"ECHO", _) => return usage("PING [text] or ECHO text"),
            (b"AUTH", [password]) => Self::Auth(Credentials { user: None, password: password.clone() }),
            (b"AUTH", [user, password]) => Self::Auth(credentials(user, password)),
            (b"AUTH", _) => return usage("AUTH [default] password"),
            (b"HELLO", options) => hello(options)?,
            (b"SELECT", [database]) if is(database, "0") => Self::Chat(Chat::Accepted),
            (b"SELECT", _) => return Err(Refusal::new("there is one dictionary, in database 0")),
            (b"CLIENT", [what, _, ..]) if is(what, "SETINFO") || is(what, "SETNAME") => {
                Self::Chat(Chat::Accepted)
            }
            (b"CONFIG", [what, names @ ..]) if is(what, "GET") => {
                Self::Chat(Chat::ConfigGet(names.iter().cloned().collect()))
            }
            (b"COMMAND", [what, ..]) if is(what, "DOCS") => Self::Chat(Chat::CommandDocs),
            (b"CLIENT" | b"CONFIG" | b"COMMAND", [what, ..]) => {
                return Err(Refusal::new(format_args!("unknown subcommand {}", Excerpt(what))));
            }
            (b"MULTI", []) => Self::Multi,
            (b"EXEC", []) => Self::Exec,
            (b"DISCARD", []) => Self::Discard,
            (b"QUIT", _) => Self::Quit,
            _ => {
                let known = "A, D, Q, FIND, WORDS, INFO, PING, AUTH, MULTI, EXEC and QUIT";
                return Err(Refusal::new(format_args!(
                    "unknown command {}; there are {known}",
                    Excerpt(&name)
                )));
            }
        })
    }
}

/// Cut short past the longest name.
fn capitals(name: &[u8]) -> smallvec::SmallVec<[u8; 8]> {
    name.iter().take(8).map(u8::to_ascii_uppercase).collect()
}

/// Texts, words and passwords hold spaces, so they are the whole rest of a line.
fn line_arguments(name: &[u8], rest: Bytes) -> Arguments {
    match &capitals(name)[..] {
        b"Q" | b"FIND" => Arguments::from_iter([rest]),
        _ if trim(&rest).is_empty() => Arguments::new(),
        b"A" | b"D" => Arguments::from_iter([rest.slice_ref(trim(&rest))]),
        b"AUTH" | b"PING" | b"ECHO" => Arguments::from_iter([rest]),
        _ => rest
            .split(u8::is_ascii_whitespace)
            .filter(|part| !part.is_empty())
            .map(|part| rest.slice_ref(part))
            .collect(),
    }
}

fn number<N: std::str::FromStr>(digits: &[u8]) -> Result<N, Refusal> {
    let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
    number.ok_or_else(|| Refusal::new(format_args!("expected a whole number, found {}", Excerpt(digits))))
}

fn credentials(user: &Bytes, password: &Bytes) -> Credentials {
    Credentials { user: Some(user.clone()), password: password.clone() }
}

fn hello(arguments: &[Bytes]) -> Result<Command, Refusal> {
    let Some((version, mut options)) = arguments.split_first() else { return Ok(Command::Hello(None, None)) };
    let resp = match &version[..] {
        b"2" => Resp::Two,
        b"3" => Resp::Three,
        _ => return Err(Refusal::with_code("NOPROTO", "the protocol versions are 2 and 3")),
    };
    let mut login = None;
    loop {
        options = match options {
            [] => return Ok(Command::Hello(Some(resp), login)),
            [option, _, rest @ ..] if option.eq_ignore_ascii_case(b"SETNAME") => rest,
            [option, user, password, rest @ ..] if option.eq_ignore_ascii_case(b"AUTH") => {
                login = Some(credentials(user, password));
                rest
            }
            _ => return Err(Refusal::new("expected HELLO version [AUTH user password] [SETNAME name]")),
        };
    }
}
