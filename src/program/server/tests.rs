//! The request path without sockets: cut, oversized and malformed frames, and refused commits.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::Duration;

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::client_list::Peer;
use super::connection;
use super::resp::{Fault, Request, Requests};
use super::settings::{Limits, Settings};
use super::shared::Server;
use super::state::{Catalog, DEFAULT, DictionaryState, Header, Name, Strings, Update};
use super::updater::{self, Replica, Work, update_channel};
use crate::dictionary::Action;
use crate::{Builder, Dictionary, Options};

const REQUEST_BYTES: usize = 200;

fn frame(arguments: &[&[u8]]) -> Vec<u8> {
    let mut frame = format!("*{}\r\n", arguments.len()).into_bytes();
    for argument in arguments {
        frame.extend([format!("${}\r\n", argument.len()).as_bytes(), argument, b"\r\n"].concat());
    }
    frame
}

fn random_request(rng: &mut fastrand::Rng) -> Vec<u8> {
    const NAMES: [&str; 18] = [
        "A", "A", "D", "Q", "Q", "FIND", "PING", "MULTI", "EXEC", "DISCARD", "HELLO", "AUTH", "ECHO", "x",
        "WS.QUERY", "WS.QUERY", "WS.ADD", "WS.MASK",
    ];
    let mut arguments = vec![NAMES[rng.usize(..NAMES.len())].as_bytes().to_vec()];
    if arguments[0].starts_with(b"WS.") {
        arguments.push(DEFAULT.to_vec());
    }
    for _ in 0..rng.usize(..3) {
        arguments.push((0..rng.usize(..6)).map(|_| b"ab2\r\n$*\xff"[rng.usize(..8)]).collect());
    }
    frame(&arguments.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

fn damage(bytes: &mut Vec<u8>, rng: &mut fastrand::Rng) {
    const INSERTS: [&[u8]; 9] = [
        b"*9223372036854775807\r\n",
        b"$99999999999999999999999\r\n",
        b"*1\r\n*1\r\n*1\r\n*1\r\n*1\r\n",
        b"$-1\r\n",
        b"*-7\r\n",
        b":5\r\n",
        b"\nWORDS 0 COUNT 1\n",
        b"\nINFO\r\n",
        &[b'9'; 300],
    ];
    let at = rng.usize(..=bytes.len());
    match rng.u8(..4) {
        0 => bytes.truncate(at),
        1 => bytes.insert(at, rng.u8(..)),
        2 => drop(bytes.drain(at..bytes.len().min(at + 3))),
        _ => drop(bytes.splice(at..at, INSERTS[rng.usize(..INSERTS.len())].iter().copied())),
    }
}

/// A server whose `default` is `dictionary`, and what starts its updater.
fn new_server(
    dictionary: Dictionary,
    request_bytes: usize,
) -> (Arc<Server>, impl FnOnce() -> JoinHandle<anyhow::Result<()>>) {
    let limits = Limits {
        request_bytes,
        depth: 3,
        reply_bytes: 64,
        buffer_bytes: 1 << 20,
        memory_bytes: None,
        dictionaries: 1,
        connections: 1,
        stall: Duration::from_secs(600),
        keepalive: Duration::from_secs(60),
        slow_command: Duration::from_secs(1),
    };
    let settings = Settings {
        tcp: None,
        unix: None,
        store: None,
        matching: Options::default(),
        base: Builder::default(),
        secrets: Arc::default(),
        limits,
        threads: NonZeroUsize::MIN,
    };
    let mut catalog = Catalog::default();
    catalog.insert(
        Name::of_default(),
        Arc::new(DictionaryState::around(dictionary, Header::new(Options::default()))),
    );
    let (replica, (updates, receiver)) = (Replica::new(None, catalog), update_channel());
    let server = Server::new(settings, Arc::clone(replica.published()), updates).unwrap();
    (Arc::clone(&server), move || updater::spawn(replica, receiver, &server.settings).unwrap())
}

/// What a new server replies to `input`, when it reads at most `step` bytes at a time.
async fn replies_to(input: &[u8], step: usize) -> Vec<u8> {
    let (server, start_updater) = new_server(Dictionary::new(), REQUEST_BYTES);
    let updater = start_updater();
    let ((client, socket), slot) = (tokio::io::duplex(step), server.clients.add(Peer::Unix));
    let ((reader, writer), (mut from, mut to)) = (tokio::io::split(socket), tokio::io::split(client));
    let mut replies = Vec::new();
    let send = async {
        let _ = to.write_all(input).await;
        let _ = to.shutdown().await;
    };
    let (.., read) =
        tokio::join!(connection::serve(&server, &slot, reader, writer), send, from.read_to_end(&mut replies));
    read.unwrap();
    server.updates.close();
    updater.join().unwrap().unwrap();
    replies
}

fn count_frames(mut replies: &[u8]) -> usize {
    let mut count = 0;
    while !replies.is_empty() {
        let decoded = redis_protocol::resp2::decode::decode_range(replies);
        replies = &replies[decoded.expect("valid RESP").expect("a whole reply").1..];
        count += 1;
    }
    count
}

#[tokio::test(flavor = "multi_thread")]
async fn each_request_gets_one_reply_wherever_the_bytes_are_cut() {
    for seed in 0..200 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let input: Vec<u8> = (0..30).flat_map(|_| random_request(&mut rng)).collect();
        let whole = replies_to(&input, 1 << 16).await;
        assert_eq!(count_frames(&whole), 30, "seed {seed}");
        assert_eq!(replies_to(&input, rng.usize(1..20)).await, whole, "seed {seed}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn damaged_frames_get_well_formed_replies_and_a_close() {
    let mut protocol_errors = 0;
    for seed in 0..3000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut input: Vec<u8> = (0..6).flat_map(|_| random_request(&mut rng)).collect();
        (0..rng.usize(1..4)).for_each(|_| damage(&mut input, &mut rng));
        let replies = replies_to(&input, rng.usize(1..200)).await;
        assert!(count_frames(&replies) > 0 || input.trim_ascii().is_empty(), "seed {seed}");
        protocol_errors += usize::from(memchr::memmem::find(&replies, b"-ERR Protocol error").is_some());
    }
    assert!(protocol_errors > 1000, "only {protocol_errors} inputs were refused");
}

#[test]
fn a_claimed_length_is_refused_at_once_and_reserves_nothing() {
    let cases: [(&[u8], Fault); 7] = [
        (b"*1\r\n$201\r\n", Fault::TooLarge(REQUEST_BYTES)),
        (b"*4000000000\r\n", Fault::TooLarge(REQUEST_BYTES)),
        (&[b'Q'; 201], Fault::TooLarge(REQUEST_BYTES)),
        (b"*1\r\n*1\r\n*1\r\n", Fault::TooDeep(2)),
        (b"*1\r\n$1\r\nabc", Fault::Malformed("a string is longer than its length says")),
        (b"*2\r\n$1\r\nQ\r\n$-0\r\n\r\n", Fault::Malformed("expected a number and CRLF after '*' or '$'")),
        (b"A /word HTTP/1.1\r\n", Fault::Http),
    ];
    for (input, fault) in cases {
        let mut requests = Requests::default();
        requests.buffer.extend_from_slice(input);
        assert_eq!(requests.next(REQUEST_BYTES, 2).err(), Some(fault));
        assert!(requests.buffer.capacity() <= 2 * input.len());
    }
}

fn add(word: &str) -> Work {
    let arguments = Strings::copy_of(&[word]);
    let update = Update::Edit { name: Name::of_default(), action: Action::Add, arguments };
    Work { groups: vec![[update].into()], reads_after: Vec::new() }
}

#[tokio::test]
async fn a_word_that_does_not_fit_spoils_no_other_client_s_update() {
    let (server, start_updater) = new_server(Dictionary::limited_to(1000), REQUEST_BYTES);
    // The thread starts last, so both submissions wait for the same commit.
    let start = async { start_updater() };
    let (large, small, _) =
        tokio::join!(server.updates.apply(add(&"x".repeat(9000))), server.updates.apply(add("small")), start);
    assert!(large.is_err() && small.is_ok());
    let words = server.published.catalog.load().get(DEFAULT).unwrap().snapshot.words();
    assert!(words.map(|(word, _)| word).eq([b"small"]));
    server.updates.close();
}

#[tokio::test]
async fn a_transaction_sees_one_state_although_its_update_fails_and_its_replies_wait() {
    let (server, start_updater) = new_server(Dictionary::limited_to(1000), 1 << 20);
    start_updater();
    let input = format!("MULTI\nA {}\nQ late\nPING {}\nQ late\nEXEC\n", "x".repeat(9000), "y".repeat(500));
    let ((mut client, socket), slot) = (tokio::io::duplex(1), server.clients.add(Peer::Unix));
    let read = async {
        let mut replies = Vec::new();
        while !replies.ends_with(b"yyy") {
            replies.push(client.read_u8().await.unwrap());
        }
        assert!(server.updates.apply(add("late")).await.is_ok());
        client.read_to_end(&mut replies).await.unwrap();
        String::from_utf8(replies).unwrap()
    };
    let ((), replies) = tokio::join!(connection::serve(&server, &slot, input.as_bytes(), socket), read);
    assert!(replies.contains("nothing was changed") && replies.ends_with("yyy\r\n*0\r\n"), "{replies}");
    server.updates.close();
}

#[test]
fn queued_commands_that_arrive_one_by_one_share_their_buffers() {
    let (mut requests, mut queued) = (Requests::default(), Vec::new());
    for _ in 0..100 {
        requests.make_room(4096);
        requests.buffer.extend_from_slice(&frame(&[b"Q", b"x"]));
        let Ok(Some(Request::Query { text, .. })) = requests.next(REQUEST_BYTES, 2) else {
            panic!("no query")
        };
        queued.push(text);
    }
    let spread = queued[99].as_ptr().addr().abs_diff(queued[0].as_ptr().addr());
    assert_eq!(spread, 99 * frame(&[b"Q", b"x"]).len());
}
