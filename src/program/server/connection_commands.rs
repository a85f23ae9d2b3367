//! The replies that Redis clients expect about their connection and about the commands.

use super::client_list::Profile;
use super::resp::{COMMANDS, ConnectionCommand, Replies, Resp, Spec};
use super::settings::Settings;

pub(super) fn greeting(id: u64, resp: Resp) -> Replies {
    let texts = [
        ("server", "wordsieve"),
        ("version", env!("CARGO_PKG_VERSION")),
        ("mode", "standalone"),
        ("role", "master"),
    ];
    let numbers = [("proto", resp as usize), ("id", id as usize)];
    let mut reply = Replies::default();
    reply.map(resp, texts.len() + numbers.len() + 1);
    for (name, text) in texts {
        reply.string(name);
        reply.string(text);
    }
    for (name, number) in numbers {
        reply.string(name);
        reply.integer(number);
    }
    reply.string("modules");
    reply.array(0);
    reply
}

pub(super) fn reply_to(
    command: ConnectionCommand,
    id: u64,
    profile: &mut Profile,
    settings: &Settings,
) -> Replies {
    let (mut reply, resp) = (Replies::default(), profile.resp);
    match command {
        ConnectionCommand::Ping => reply.status("PONG"),
        ConnectionCommand::Echo(text) => reply.string(text),
        ConnectionCommand::Accepted => reply.status("OK"),
        ConnectionCommand::ClientId => reply.integer(id as usize),
        ConnectionCommand::GetName => {
            reply.string_or_null(resp, Some(&profile.name[..]).filter(|name| !name.is_empty()))
        }
        ConnectionCommand::SetName(name) => {
            profile.name = name.to_vec();
            reply.status("OK");
        }
        ConnectionCommand::ConfigGet(names) => {
            // Those that redis-benchmark and monitors ask for, in Redis's terms.
            let mut settings = vec![
                ("save", String::new()),
                ("appendonly", if settings.store.is_some() { "yes" } else { "no" }.to_owned()),
                ("databases", "1".to_owned()),
                ("maxclients", settings.limits.connections.to_string()),
                ("maxmemory", settings.limits.memory_bytes.unwrap_or(0).to_string()),
            ];
            settings
                .retain(|(name, _)| names.iter().any(|asked| asked.eq_ignore_ascii_case(name.as_bytes())));
            reply.map(resp, settings.len());
            for (name, value) in settings {
                reply.string(name);
                reply.string(value);
            }
        }
        ConnectionCommand::CommandCount => reply.integer(COMMANDS.len()),
        ConnectionCommand::CommandList => {
            reply.array(COMMANDS.len());
            COMMANDS.iter().for_each(|spec| reply.string(spec.name.to_ascii_lowercase()));
        }
        ConnectionCommand::CommandDocs => reply.map(resp, 0),
        ConnectionCommand::CommandInfo(names) if names.is_empty() => {
            reply.array(COMMANDS.len());
            COMMANDS.iter().for_each(|spec| describe(spec, &mut reply));
        }
        ConnectionCommand::CommandInfo(names) => {
            reply.array(names.len());
            for name in names {
                match Spec::find(&name) {
                    Some(spec) => describe(spec, &mut reply),
                    None => reply.string_or_null(resp, None),
                }
            }
        }
    }
    reply
}

/// As Redis 7 does. A dictionary is no key, so the three places of keys are 0 and the four lists are empty.
fn describe(spec: &Spec, reply: &mut Replies) {
    reply.array(10);
    reply.string(spec.name.to_ascii_lowercase());
    reply.signed(spec.arity.into());
    reply.array(1);
    reply.status(spec.flag);
    (0..3).for_each(|_| reply.integer(0));
    (0..4).for_each(|_| reply.array(0));
}
