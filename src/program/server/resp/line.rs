//! The arguments of a command that came as a plain line.

use bytes::Bytes;

use super::reply::Refusal;
use super::request::{Arguments, MAX_ARGUMENTS};
use crate::program::input::trim;

/// Texts, words and passwords hold spaces, so where a command ends in one it is the whole rest of the line.
pub(super) fn line_arguments(command: &str, rest: Bytes) -> Result<Arguments, Refusal> {
    Ok(match command {
        "Q" | "FIND" => Arguments::from_iter([rest]),
        _ if trim(&rest).is_empty() => Arguments::new(),
        "A" | "D" => Arguments::from_iter([rest.slice_ref(trim(&rest))]),
        "AUTH" | "PING" | "ECHO" => Arguments::from_iter([rest]),
        "WS.QUERY" | "WS.MATCH" => {
            let (name, text) = first_argument(rest.trim_ascii_start())?;
            let text = text.get(1..).map(|text| rest.slice_ref(text));
            [name.into()].into_iter().chain(text).collect()
        }
        _ if command.starts_with("WS.") => {
            let (mut arguments, mut rest) = (Arguments::new(), rest.trim_ascii_start());
            while !rest.is_empty() {
                check_count(arguments.len())?;
                let (argument, later) = first_argument(rest)?;
                arguments.push(argument.into());
                rest = later.trim_ascii_start();
            }
            arguments
        }
        _ => {
            let parts = rest.split(u8::is_ascii_whitespace).filter(|part| !part.is_empty());
            check_count(parts.clone().count())?;
            parts.map(|part| rest.slice_ref(part)).collect()
        }
    })
}

fn check_count(arguments: usize) -> Result<(), Refusal> {
    if arguments >= MAX_ARGUMENTS {
        return Err(Refusal::new(format_args!(
            "a plain line has at most {MAX_ARGUMENTS} arguments; send an array"
        )));
    }
    Ok(())
}

/// An argument, which may be in quotes as for Redis, and what follows it.
fn first_argument(line: &[u8]) -> Result<(Vec<u8>, &[u8]), Refusal> {
    let [quote @ (b'"' | b'\''), quoted @ ..] = line else {
        let end = line.iter().position(u8::is_ascii_whitespace).unwrap_or(line.len());
        return Ok((line[..end].to_vec(), &line[end..]));
    };
    let (mut argument, mut rest) = (Vec::new(), quoted);
    loop {
        let (byte, later) = match rest {
            [b'\\', escaped, later @ ..] if escaped == quote => (*escaped, later),
            [b'\\', escaped, later @ ..] if *quote == b'"' => unescape(*escaped, later),
            [byte, later @ ..] if byte != quote => (*byte, later),
            [_, later @ ..] if later.first().is_none_or(u8::is_ascii_whitespace) => {
                return Ok((argument, later));
            }
            _ => return Err(Refusal::new("unbalanced quotes in request")),
        };
        argument.push(byte);
        rest = later;
    }
}

fn unescape(escaped: u8, later: &[u8]) -> (u8, &[u8]) {
    let digit = |at: usize| char::from(*later.get(at)?).to_digit(16);
    match (escaped, digit(0), digit(1)) {
        (b'x', Some(high), Some(low)) => ((16 * high + low) as u8, &later[2..]),
        (b'n', ..) => (b'\n', later),
        (b'r', ..) => (b'\r', later),
        (b't', ..) => (b'\t', later),
        _ => (escaped, later),
    }
}
