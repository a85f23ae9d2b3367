//! The commands that there are, for `COMMAND` and for errors.

use crate::program::server::state::keyword;
use crate::{OptionKind, Options};

pub(crate) struct Spec {
    pub(crate) name: &'static str,
    /// As in Redis: the number of parts with the name, or if negative the least number.
    pub(crate) arity: i8,
    pub(crate) flag: &'static str,
    arguments: &'static str,
}

const fn spec(name: &'static str, arity: i8, flag: &'static str, arguments: &'static str) -> Spec {
    Spec { name, arity, flag, arguments }
}

pub(crate) const COMMANDS: &[Spec] = &[
    spec("Q", 2, "readonly", "text"),
    spec("A", -2, "write", "word..."),
    spec("D", -2, "write", "word..."),
    spec("FIND", 2, "readonly", "text"),
    spec("WORDS", -2, "readonly", "cursor [COUNT n], with the cursor 0 at first"),
    spec("WS.QUERY", 3, "readonly", "name text"),
    spec("WS.MATCH", 3, "readonly", "name text"),
    spec("WS.FIND", -3, "readonly", "name text [LONGEST] [CHARS|UTF16] [LABELS]"),
    spec("WS.MASK", -3, "readonly", "name text [char]"),
    spec("WS.WORDS", -3, "readonly", "name cursor [COUNT n] [LABELS]"),
    spec("WS.INFO", 2, "readonly", "name"),
    spec("WS.LIST", 1, "readonly", ""),
    spec("WS.DUMP", 2, "readonly", "START|NEXT"),
    spec("WS.SYNC", 1, "readonly", ""),
    spec("WS.ADD", -3, "write", "name word..."),
    spec("WS.DEL", -3, "write", "name word..."),
    spec("WS.SET", -4, "write", "name word label [word label ...]"),
    spec("WS.ALLOW", -3, "write", "name phrase..."),
    spec("WS.DISALLOW", -3, "write", "name phrase..."),
    spec("WS.CREATE", -2, "write", "name"),
    spec("WS.RENAME", 3, "write", "from to"),
    spec("WS.DROP", 2, "write", "name"),
    spec("WS.CLEAR", 2, "write", "name"),
    spec("WS.TEMP", 2, "write", "name"),
    spec("INFO", -1, "loading", "[section...]"),
    spec("SLOWLOG", -2, "loading", "GET [count]|LEN|RESET"),
    spec("PING", -1, "fast", "[text]"),
    spec("ECHO", 2, "fast", "text"),
    spec("AUTH", -2, "no_auth", "[default] password"),
    spec("HELLO", -1, "no_auth", "[version [AUTH user password] [SETNAME name]]"),
    spec("RESET", 1, "no_auth", ""),
    spec("QUIT", -1, "no_auth", ""),
    spec("MULTI", 1, "fast", ""),
    spec("EXEC", 1, "loading", ""),
    spec("DISCARD", 1, "fast", ""),
    spec("SELECT", 2, "fast", "0"),
    spec("CLIENT", -2, "loading", "ID|INFO|LIST|GETNAME|SETNAME name|SETINFO attribute value"),
    spec("CONFIG", -2, "loading", "GET name..."),
    spec("COMMAND", -1, "loading", "[COUNT|LIST|DOCS|INFO name...]"),
];

impl Spec {
    /// The command with its arguments, for an error.
    pub(crate) fn usage(&self) -> String {
        let mut usage = format!("{} {}", self.name, self.arguments).trim_end().to_owned();
        if self.name == "WS.CREATE" {
            for option in Options::ALL {
                let value = match option.kind {
                    OptionKind::Switch => "",
                    OptionKind::Chars | OptionKind::Classes => " chars",
                    OptionKind::Folds => " set,...",
                };
                usage += &format!(" [{}{value}]", keyword(option));
            }
        }
        usage
    }

    pub(crate) fn find(name: &[u8]) -> Option<&'static Self> {
        COMMANDS.iter().find(|spec| spec.name.as_bytes().eq_ignore_ascii_case(name))
    }
}
