//! From a request to a command.

use bytes::Bytes;

use super::command::{
    ClientScope, Command, ConnectionCommand, Credentials, Hello, Page, Query, QueryKind, Read, SlowLogCommand,
};
use super::line::line_arguments;
use super::reply::{Refusal, Resp};
use super::request::{Arguments, MAX_ARGUMENTS, Request};
use super::table::Spec;
use crate::dictionary::{Action, check_length};
use crate::program::input::Excerpt;
use crate::program::server::state::{
    DEFAULT, MAX_LABEL_BYTES, Name, Strings, Update, check_options, keyword, set_option, words_and_labels,
};
use crate::{MatchKind, OptionKind, Options, Unit};

const DEFAULT_PAGE: usize = 1000;
const DEFAULT_SLOW_COMMANDS: usize = 10;
/// A few bytes of request get a name or a description back, so these would multiply memory.
const MAX_DESCRIBED: usize = 1024;
const MAX_CLIENT_NAME_BYTES: usize = 1024;
const DEFAULT_NAME: Bytes = Bytes::from_static(DEFAULT);
const EVERY_MATCH: QueryKind = QueryKind::Matches { kind: MatchKind::All, unit: Unit::Bytes, labels: false };

impl Query {
    #[inline]
    pub(crate) fn for_words(name: Option<Bytes>, text: Bytes) -> Self {
        Self { name: name.unwrap_or(DEFAULT_NAME), text, kind: QueryKind::Words }
    }
}

pub(crate) fn parse(request: Request) -> Result<Command, Refusal> {
    match request {
        Request::Query { name, text } => Ok(Command::Read(Read::Query(Query::for_words(name, text)))),
        Request::Array(mut strings) => {
            let spec = find(&strings.pop_front().unwrap_or_default())?;
            match edit_action(spec) {
                Some(action) => edit(spec, action, strings),
                None if strings.len() > MAX_ARGUMENTS => Err(wrong_number(spec)),
                None => command(spec, &Arguments::from_iter(std::iter::from_fn(|| strings.pop_front()))),
            }
        }
        Request::Line { name, rest } => {
            let spec = find(&name)?;
            let arguments = line_arguments(spec.name, rest.unwrap_or_default())?;
            if let Some(action) = edit_action(spec) {
                return edit(spec, action, Strings::copy_of(&arguments));
            }
            Ok(match command(spec, &arguments)? {
                Command::Auth(Credentials::Password(rest)) => Command::Auth(Credentials::Line(rest)),
                command => command,
            })
        }
        Request::NotStrings => Err(Refusal::new("a command is an array of bulk strings")),
    }
}

fn find(name: &[u8]) -> Result<&'static Spec, Refusal> {
    Spec::find(name).ok_or_else(|| {
        Refusal::new(format_args!("unknown command {}; COMMAND LIST names them", Excerpt(name)))
    })
}

fn is(argument: &[u8], word: &str) -> bool {
    argument.eq_ignore_ascii_case(word.as_bytes())
}

fn expected(spec: &Spec, fault: &str) -> Refusal {
    Refusal::new(format_args!("{fault}; expected {}", spec.usage()))
}

fn wrong_number(spec: &Spec) -> Refusal {
    expected(spec, &format!("wrong number of arguments for '{}' command", spec.name.to_ascii_lowercase()))
}

fn syntax_error(spec: &Spec) -> Refusal {
    expected(spec, "syntax error")
}

fn command(spec: &Spec, arguments: &[Bytes]) -> Result<Command, Refusal> {
    let search = |name: &Bytes, text: &Bytes, kind| {
        Command::Read(Read::Query(Query { name: name.clone(), text: text.clone(), kind }))
    };
    Ok(match (spec.name, arguments) {
        ("Q", [text]) => search(&DEFAULT_NAME, text, QueryKind::Words),
        ("FIND", [text]) => search(&DEFAULT_NAME, text, EVERY_MATCH),
        ("WORDS", [cursor, options @ ..]) => page(spec, &DEFAULT_NAME, cursor, options)?,

        ("WS.QUERY", [name, text]) => search(name, text, QueryKind::Words),
        ("WS.MATCH", [name, text]) => search(name, text, QueryKind::Any),
        ("WS.FIND", [name, text, options @ ..]) => search(name, text, find_options(spec, options)?),
        ("WS.MASK", [name, text]) => search(name, text, QueryKind::Mask('*')),
        ("WS.MASK", [name, text, mask]) => search(name, text, QueryKind::Mask(character(mask)?)),
        ("WS.WORDS", [name, cursor, options @ ..]) => page(spec, name, cursor, options)?,
        ("WS.INFO", [name]) => Command::Read(Read::Describe(name.clone())),
        ("WS.LIST", []) => Command::Read(Read::List),
        ("WS.DUMP", [step]) if is(step, "START") => Command::StartDump,
        ("WS.DUMP", [step]) if is(step, "NEXT") => Command::ContinueDump,
        ("WS.DUMP", [_]) => return Err(syntax_error(spec)),

        ("WS.CREATE", [new, options @ ..]) => {
            Command::Update(Update::Create(name(new)?, Box::new(create_options(spec, options)?)))
        }
        ("WS.RENAME", [from, to]) => Command::Update(Update::Rename { from: name(from)?, to: name(to)? }),
        ("WS.DROP", [old]) => Command::Update(Update::Drop(name(old)?)),
        ("WS.CLEAR", [old]) => Command::Update(Update::Clear(name(old)?)),
        ("WS.TEMP", [temporary]) => Command::DropOnClose(name(temporary)?),
        ("WS.SYNC", []) => Command::Update(Update::Sync),
        _ => redis_command(spec, arguments)?,
    })
}

fn redis_command(spec: &Spec, arguments: &[Bytes]) -> Result<Command, Refusal> {
    let all = |names: &[Bytes]| names.iter().cloned().collect();
    Ok(Command::Connection(match (spec.name, arguments) {
        ("INFO", _) => return Ok(Command::Read(Read::Info)),
        ("SLOWLOG", [_, ..]) => return Ok(Command::Read(Read::SlowLog(slow_log(spec, arguments)?))),
        ("CLIENT", [what]) if is(what, "LIST") => return Ok(Command::Read(Read::Clients(ClientScope::All))),
        ("CLIENT", [what]) if is(what, "INFO") => return Ok(Command::Read(Read::Clients(ClientScope::Own))),
        ("AUTH", [password]) => return Ok(Command::Auth(Credentials::Password(password.clone()))),
        ("AUTH", [user, password]) => return Ok(Command::Auth(credentials(user, password))),
        ("HELLO", options) => return hello(spec, options).map(Command::Hello),
        ("MULTI", []) => return Ok(Command::Multi),
        ("EXEC", []) => return Ok(Command::Exec),
        ("DISCARD", []) => return Ok(Command::Discard),
        ("RESET", []) => return Ok(Command::Reset),
        ("QUIT", _) => return Ok(Command::Quit),

        ("PING", []) => ConnectionCommand::Ping,
        ("PING" | "ECHO", [text]) => ConnectionCommand::Echo(text.clone()),
        ("SELECT", [database]) if is(database, "0") => ConnectionCommand::Accepted,
        ("SELECT", [_]) => {
            return Err(Refusal::new("DB index is out of range; WS.CREATE makes more dictionaries"));
        }
        ("CLIENT", [what]) if is(what, "ID") => ConnectionCommand::ClientId,
        ("CLIENT", [what]) if is(what, "GETNAME") => ConnectionCommand::GetName,
        ("CLIENT", [what, name, ..]) if is(what, "SETNAME") => ConnectionCommand::SetName(client_name(name)?),
        ("CLIENT", [what, _, ..]) if is(what, "SETINFO") => ConnectionCommand::Accepted,
        ("CONFIG", [what, names @ ..]) if is(what, "GET") => ConnectionCommand::ConfigGet(all(names)),
        ("COMMAND", []) => ConnectionCommand::CommandInfo(Arguments::new()),
        ("COMMAND", [what, names @ ..]) if is(what, "INFO") && names.len() <= MAX_DESCRIBED => {
            ConnectionCommand::CommandInfo(all(names))
        }
        ("COMMAND", [what]) if is(what, "COUNT") => ConnectionCommand::CommandCount,
        ("COMMAND", [what]) if is(what, "LIST") => ConnectionCommand::CommandList,
        ("COMMAND", [what, ..]) if is(what, "DOCS") => ConnectionCommand::CommandDocs,
        ("CLIENT" | "CONFIG" | "COMMAND", [what, ..]) => {
            return Err(expected(
                spec,
                &format!("unknown subcommand {} or wrong number of arguments", Excerpt(what)),
            ));
        }
        _ => return Err(wrong_number(spec)),
    }))
}

fn name(bytes: &[u8]) -> Result<Name, Refusal> {
    Name::new(bytes).map_err(Refusal::new)
}

fn edit_action(spec: &Spec) -> Option<Action> {
    match spec.name {
        "A" | "WS.ADD" => Some(Action::Add),
        "D" | "WS.DEL" => Some(Action::Delete),
        "WS.SET" => Some(Action::Set),
        "WS.ALLOW" => Some(Action::Allow),
        "WS.DISALLOW" => Some(Action::Disallow),
        _ => None,
    }
}

/// What no dictionary takes is refused here, which drops the transaction that it is in.
fn edit(spec: &Spec, action: Action, mut arguments: Strings) -> Result<Command, Refusal> {
    let named = if spec.name.starts_with("WS.") { arguments.pop_front() } else { Some(DEFAULT_NAME) };
    if arguments.len() == 0 || (action == Action::Set && !arguments.len().is_multiple_of(2)) {
        return Err(wrong_number(spec));
    }
    let name = name(&named.unwrap_or_default())?;
    if !action.removes() {
        for (word, label) in words_and_labels(action, &arguments) {
            check_length(word).map_err(Refusal::new)?;
            if label.is_some_and(|label| label.len() > MAX_LABEL_BYTES) {
                return Err(Refusal::new(format_args!(
                    "a label is over the limit of {MAX_LABEL_BYTES} bytes"
                )));
            }
        }
    }
    Ok(Command::Update(Update::Edit { name, action, arguments }))
}

fn create_options(spec: &Spec, arguments: &[Bytes]) -> Result<Options, Refusal> {
    let (mut options, mut arguments) = (Options::default(), arguments.iter());
    while let Some(word) = arguments.next() {
        let option = Options::ALL.iter().find(|option| is(word, &keyword(option)));
        let option = option.ok_or_else(|| syntax_error(spec))?;
        let value: &[u8] = match option.kind {
            OptionKind::Switch => b"true",
            _ => arguments.next().ok_or_else(|| syntax_error(spec))?,
        };
        set_option(&mut options, option, value).map_err(Refusal::new)?;
    }
    options.normalize |= options.ignore_accents;
    check_options(&options).map_err(Refusal::new)?;
    Ok(options)
}

fn find_options(spec: &Spec, options: &[Bytes]) -> Result<QueryKind, Refusal> {
    let (mut kind, mut unit, mut labels) = (MatchKind::All, Unit::Bytes, false);
    for option in options {
        match option {
            _ if is(option, "LONGEST") => kind = MatchKind::Longest,
            _ if is(option, "CHARS") && unit != Unit::Utf16 => unit = Unit::Chars,
            _ if is(option, "UTF16") && unit != Unit::Chars => unit = Unit::Utf16,
            _ if is(option, "LABELS") => labels = true,
            _ => return Err(syntax_error(spec)),
        }
    }
    Ok(QueryKind::Matches { kind, unit, labels })
}

fn page(spec: &Spec, name: &Bytes, cursor: &[u8], mut options: &[Bytes]) -> Result<Command, Refusal> {
    let mut page = Page { name: name.clone(), cursor: number(cursor)?, count: DEFAULT_PAGE, labels: false };
    loop {
        options = match options {
            [] => return Ok(Command::Read(Read::Page(page))),
            [option, count, rest @ ..] if is(option, "COUNT") => {
                page.count = number::<usize>(count)?.max(1);
                rest
            }
            [option, rest @ ..] if is(option, "LABELS") => {
                page.labels = true;
                rest
            }
            _ => return Err(syntax_error(spec)),
        };
    }
}

fn character(bytes: &[u8]) -> Result<char, Refusal> {
    let character = str::from_utf8(bytes).ok().and_then(|text| text.parse().ok());
    character.ok_or_else(|| Refusal::new(format_args!("the mask is one character, not {}", Excerpt(bytes))))
}

fn number<N: std::str::FromStr>(digits: &[u8]) -> Result<N, Refusal> {
    let number = str::from_utf8(digits).ok().and_then(|digits| digits.parse().ok());
    number.ok_or_else(|| Refusal::new(format_args!("expected a whole number, found {}", Excerpt(digits))))
}

fn slow_log(spec: &Spec, arguments: &[Bytes]) -> Result<SlowLogCommand, Refusal> {
    Ok(match arguments {
        [what] if is(what, "GET") => SlowLogCommand::Get(DEFAULT_SLOW_COMMANDS),
        [what, count] if is(what, "GET") && is(count, "-1") => SlowLogCommand::Get(usize::MAX),
        [what, count] if is(what, "GET") => SlowLogCommand::Get(number(count)?),
        [what] if is(what, "LEN") => SlowLogCommand::Len,
        [what] if is(what, "RESET") => SlowLogCommand::Reset,
        _ => return Err(syntax_error(spec)),
    })
}

fn client_name(name: &Bytes) -> Result<Bytes, Refusal> {
    if name.len() > MAX_CLIENT_NAME_BYTES {
        return Err(Refusal::new(format_args!("a client's name has at most {MAX_CLIENT_NAME_BYTES} bytes")));
    }
    Ok(name.clone())
}

fn credentials(user: &Bytes, password: &Bytes) -> Credentials {
    Credentials::User { user: user.clone(), password: password.clone() }
}

fn hello(spec: &Spec, arguments: &[Bytes]) -> Result<Hello, Refusal> {
    let mut hello = Hello::default();
    let Some((version, mut options)) = arguments.split_first() else { return Ok(hello) };
    hello.resp = Some(match number::<i64>(version)? {
        2 => Resp::Two,
        3 => Resp::Three,
        _ => return Err(Refusal::with_code("NOPROTO", "the protocol versions are 2 and 3")),
    });
    loop {
        options = match options {
            [] => return Ok(hello),
            [option, name, rest @ ..] if is(option, "SETNAME") => {
                hello.client_name = Some(client_name(name)?);
                rest
            }
            [option, user, password, rest @ ..] if is(option, "AUTH") => {
                hello.credentials = Some(credentials(user, password));
                rest
            }
            _ => return Err(syntax_error(spec)),
        };
    }
}
