//! What an operator sees and does: the log, `INFO`, `CLIENT LIST`, `SLOWLOG`, `ping`, variables and SIGHUP.

use std::net::TcpListener;

use serde_json::{Value, json};

use super::*;
use crate::run::feed;

#[test]
fn the_log_has_each_kind_of_event_at_a_limited_rate_and_no_secret() {
    let folder = Folder::with(&[("password", b"right-s3cret")]);
    let options =
        "--password-file password --log-format json --max-memory 1M --max-connections 30 --slow-command 1e-9";
    let mut server = Server::start(&folder, options);
    server.exchange("AUTH wrong-s3cret\n".repeat(25));
    let large = "s3cret".repeat(200_000);
    server.exchange(format!(
        "AUTH right-s3cret\nWS.CREATE s3cret\nWS.QUERY s3cret s3cret\nA {large}\n*1\r\ns3cret\r\n"
    ));
    let mut crowd = Vec::new();
    let is_refused = (0..100).any(|_| {
        let (mut socket, mut kind) = (server.socket(), [0]);
        socket.write_all(b"AUTH right-s3cret\n").unwrap();
        socket.read_exact(&mut kind).unwrap();
        crowd.push(socket);
        kind == *b"-"
    });
    assert!(is_refused);
    drop(crowd);
    assert_eq!(server.stop(Signal::TERM), Some(0));

    let log = server.log();
    let lines = Vec::from_iter(log.lines().map(|line| serde_json::from_str::<Value>(line).expect(line)));
    assert!(lines.iter().all(|line| line["timestamp"].is_string()) && !log.contains("s3cret"), "{log}");
    let count = |level: &str, message: &str| {
        let is_it =
            |line: &&Value| line["level"] == level && line["message"].as_str().unwrap().contains(message);
        lines.iter().filter(is_it).count()
    };
    assert_eq!(count("WARN", "wrong password"), 10, "{log}");
    for message in ["starting", "accepting clients", "stopping", "stopped"] {
        assert_eq!(count("INFO", message), 1, "{message}: {log}");
    }
    for message in ["would pass the limit", "--max-connections", "a slow command", "a client is closed"] {
        assert!(count("WARN", message) > 0, "{message}: {log}");
    }
}

#[test]
fn a_refusal_to_start_is_a_line_of_the_log() {
    let folder = Folder::with(&[]);
    let serve = "serve --listen 127.0.0.1:0 --words absent --log-level error";
    let line: Value = serde_json::from_str(&folder.run(&format!("{serve} --log-format json")).err).unwrap();
    assert_eq!(line["level"], json!("ERROR"));
    folder.run(serve).expect(2, "", "Z ERROR cannot read the word list");
}

#[test]
fn info_has_the_sections_of_redis_and_the_store() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "--data data --max-memory 64M");
    server.exchange("A one\nA two\nWS.CREATE other\nWS.ADD other three\n");
    let mut client = server.client();
    let section = ask(&mut client, "INFO|SERVER");
    assert!(section.starts_with("# Server\r\nredis_version:7.") && section.contains("\nwords:"), "{section}");
    let all = ask(&mut client, "INFO");
    for line in
        ["maxmemory_human:64.00M", "store:folder", "store_healthy:1", "db0:keys=3,expires=0,avg_ttl=0"]
    {
        assert!(all.lines().any(|found| found == line), "{line}: {all}");
    }
    assert_eq!((info(&server, "maxmemory"), info(&server, "max_memory")), (64 << 20, 64 << 20));
    wait_until("the size shows", || {
        info(&server, "store_bytes") == folder.read("data/words.redb").len() as u64
    });
    assert!(!cfg!(target_os = "linux") || info(&server, "used_memory_rss") > 1 << 20);
}

#[test]
fn the_list_of_clients_has_a_line_for_each_whatever_its_name() {
    let server = Server::start(&Folder::with(&[]), "");
    let (mut named, mut asking) = (server.client(), server.client());
    ask(&mut named, "CLIENT|SETNAME|a b\nid=9");
    let (list, own) = (ask(&mut asking, "CLIENT|LIST"), ask(&mut asking, "CLIENT|INFO"));
    let [first, second] = Vec::from_iter(list.lines())[..] else { panic!("{list}") };
    assert!(
        first.starts_with("id=1 addr=127.0.0.1:") && first.contains(r" name=a\x20b\x0aid\x3d9 age="),
        "{list}"
    );
    assert!(second.starts_with("id=2 ") && own.starts_with("id=2 ") && own.contains(" name= "), "{own}");
}

#[test]
fn the_slow_log_keeps_commands_and_sizes_but_no_text() {
    type Slow = (u64, u64, u64, Vec<String>, String, String);
    let server = Server::start(&Folder::with(&[]), "--slow-command 1e-9");
    server.exchange(format!("CLIENT SETNAME me\nA word\nQ text\nFIND {}\n", "x".repeat(20_000)));
    let mut client = server.client();
    let slow: Vec<Slow> = call(&mut client, &["SLOWLOG", "GET"]).unwrap();
    let shown = slow.iter().map(|(id, _, _, command, _, name)| format!("{id} {} {name}", command.join(" ")));
    assert_eq!(
        Vec::from_iter(shown),
        [
            "2 WS.FIND default (20000 bytes) me",
            "1 WS.QUERY default (4 bytes) me",
            "0 WS.ADD default (10 bytes) me"
        ]
    );
    server.exchange("Q x\n".repeat(200));
    assert_eq!([ask(&mut client, "SLOWLOG|LEN"), ask(&mut client, "SLOWLOG|RESET")], ["128", "OK"]);
    assert_eq!(ask(&mut client, "SLOWLOG|LEN"), "1", "the reset itself");

    let patient = Server::start(&Folder::with(&[]), "--slow-command 1000");
    assert_eq!(patient.exchange("A word\nSLOWLOG LEN\n"), ":1\r\n:0\r\n");
}

#[test]
fn ping_fails_unless_a_server_answers_in_time() {
    let folder = Folder::with(&[("password", b"s3cret")]);
    let server = Server::start(&folder, "--password-file password --unix socket");
    let ping = |options: &str| folder.run(&format!("ping --timeout 100 {options}"));
    ping(&format!("--server {} --password-file password", server.address)).expect(0, "OK\n", "");
    ping("--unix socket --password-file password").expect(0, "OK\n", "");
    ping("--unix socket").expect(1, "", "NOAUTH");
    ping("--unix absent").expect(1, "", "cannot connect to absent");
    ping("--unix socket --tls").expect(2, "", "the TLS flags are for --server");
    ping("").expect(2, "", "say where the server is");

    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    let at = silent.local_addr().unwrap();
    folder.run(&format!("ping --server {at} --timeout 0.2")).expect(1, "", "no answer came within 200ms");
}

#[test]
fn variables_stand_in_for_the_main_flags() {
    let folder = Folder::with(&[("password", b"s3cret"), ("words", b"vine")]);
    let variables = [
        ("WORDSIEVE_LISTEN", "127.0.0.1:0"),
        ("WORDSIEVE_DATA", "data"),
        ("WORDSIEVE_WORDS", "words"),
        ("WORDSIEVE_PASSWORD_FILE", "password"),
        ("WORDSIEVE_MAX_MEMORY", "9M"),
        ("WORDSIEVE_MAX_CONNECTIONS", "8"),
    ];
    let server = Server::spawn(folder.command("serve --max-connections 7").envs(variables));
    let replies = server.exchange("AUTH s3cret\nINFO\n");
    for line in ["+OK", "store:folder", "words:1", "maxmemory_human:9.00M", "maxclients:7"] {
        assert!(replies.lines().any(|found| found == line), "{line}: {replies}");
    }
    feed(folder.command("ping --timeout 100").envs(variables).env("WORDSIEVE_SERVER", &server.address), "")
        .expect(0, "OK\n", "");
}

#[test]
fn a_hangup_reloads_the_password_unless_the_file_is_bad() {
    let folder = Folder::with(&[("password", b"first")]);
    let mut server = Server::start(&folder, "--password-file password");
    let mut logged_in = connect(&format!("redis://:first@{}", server.address)).unwrap();
    folder.write("password", "");
    server.signal(Signal::HUP);
    server.wait_for_log("the old password stays: password: the password is empty");
    assert_eq!(server.exchange("AUTH first\n"), "+OK\r\n");

    folder.write("password", "second");
    server.signal(Signal::HUP);
    server.wait_for_log("the password is reloaded");
    assert!(server.exchange("AUTH first\n").starts_with("-WRONGPASS"));
    assert_eq!(server.exchange("AUTH second\n"), "+OK\r\n");
    assert_eq!(change(&mut logged_in, &["A", "x"]), 1);
    assert_eq!(server.stop(Signal::TERM), Some(0));
}

#[test]
#[cfg(target_os = "linux")]
fn an_idle_client_s_socket_has_a_keepalive_timer() {
    const KEEPALIVE_TIMER: &str = "02:";
    let server = Server::start(&Folder::with(&[]), "");
    let client = server.socket();
    let [near, far] =
        [client.peer_addr(), client.local_addr()].map(|end| format!(":{:04X}", end.unwrap().port()));
    wait_until("the timer is set", || {
        let sockets = std::fs::read_to_string("/proc/net/tcp").unwrap();
        sockets.lines().map(|line| Vec::from_iter(line.split_whitespace())).any(|fields| {
            fields[1].ends_with(&near) && fields[2].ends_with(&far) && fields[5].starts_with(KEEPALIVE_TIMER)
        })
    });
}
