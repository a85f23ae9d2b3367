use super::*;

#[test]
fn a_password_guards_every_command() {
    let folder = Folder::with(&[("password", "\u{FEFF}s3cret\r\n".as_bytes()), ("empty", b"\n")]);
    let mut from_file = Server::start(&folder, "--password-file password");
    let from_variable =
        Server::spawn(folder.command("serve --listen 127.0.0.1:0").env("WORDSIEVE_PASSWORD", "s3cret"));
    for server in [&from_file, &from_variable] {
        let codes =
            server.exchange("A x\nHELLO 3\nMULTI\nAUTH s3cre\nAUTH s3cret\0\nINFO\nAUTH s3cret\nQ x\n");
        let codes: Vec<_> = codes.lines().filter_map(|line| line.split(' ').next()).collect();
        assert_eq!(
            codes,
            ["-NOAUTH", "-NOAUTH", "-NOAUTH", "-WRONGPASS", "-WRONGPASS", "-NOAUTH", "+OK", "*0"]
        );
        assert!(
            server
                .exchange("*2\r\n$1\r\nQ\r\n$2000\r\n")
                .starts_with("-NOAUTH before AUTH the request is over")
        );
        assert_eq!(server.exchange(format!("AUTH s3cret\nQ {}\n", "x".repeat(100_000))), "+OK\r\n*0\r\n");
        for url in ["redis://:s3cret@{}", "redis://default:s3cret@{}/?protocol=resp3"] {
            assert_eq!(query(&mut connect(&url.replace("{}", &server.address)).unwrap(), "x"), [""; 0]);
        }
    }
    from_file.stop(Signal::TERM);
    assert!(!from_file.log().contains("s3cre"));
    folder.run("serve --listen 127.0.0.1:0 --password-file empty").expect(2, "", "the password is empty");
}

#[test]
fn an_open_address_needs_a_password() {
    // The missing word list would stop a server that got past the check before it binds.
    let folder = Folder::with(&[]);
    folder.run("serve --listen 0.0.0.0:0 --words absent").expect(2, "", "needs a password");
    folder.run("serve --listen 0.0.0.0:0 --words absent --allow-no-password").expect(
        2,
        "",
        "cannot read the word list",
    );
}

#[test]
fn a_web_page_cannot_edit_the_dictionary() {
    let server = Server::start(&Folder::with(&[]), "");
    for start in ["POST / HTTP/1.1\r\nHost: x", "A /x HTTP/1.1", "PING\r\nGET / HTTP/1.0", "\x16\x03\x01\x02"]
    {
        let replies = server.exchange(format!("{start}\r\n\r\nA x\r\n"));
        assert!(replies.lines().last().unwrap().starts_with("-ERR Protocol error"), "{replies}");
    }
    assert_eq!(server.exchange("Q GET /x HTTP/1.1\nQ /x HTTP/1.1\n"), "*0\r\n*0\r\n");
}

#[test]
fn limits_give_clear_errors() {
    let server =
        Server::start(&Folder::with(&[]), "--max-request-bytes 4K --max-reply-bytes 1K --max-depth 2");
    let mut client = server.client();
    change(&mut client, &["A", "a"]);
    assert!(
        refusal(&mut client, &["FIND", &"a".repeat(1000)])
            .contains("the reply is over the limit of 1024 bytes")
    );
    assert_eq!(query(&mut client, "a"), ["a"]);
    assert!(refusal(&mut client, &["Q", &"a".repeat(3_000_000)]).contains("over the limit of 4096 bytes"));
    assert_eq!(
        server.exchange("*1\r\n*1\r\n:1\r\nPING\n"),
        "-ERR a command is an array of bulk strings\r\n+PONG\r\n"
    );
    assert!(server.exchange("*1\r\n".repeat(3)).contains("nested deeper than the limit of 2"));
    assert!(
        server
            .exchange(format!("MULTI\n{}EXEC\n", "A b\n".repeat(100)))
            .contains("the transaction is over the limit")
    );
    assert_eq!(server.exchange("*1\r\n$8\r\nx\r\n+OK\r\n\r\n").lines().count(), 1, "an echo forges no reply");
}

#[test]
fn connections_over_the_limit_are_told_so() {
    let server = Server::start(&Folder::with(&[]), "--max-connections 2");
    let mut clients = [server.client(), server.client()];
    clients.iter_mut().for_each(|client| drop(query(client, "x")));
    assert_eq!(server.exchange("PING\n"), "-ERR max number of clients reached: the limit is 2\r\n");
    drop(clients);
    wait_until("a place is free", || server.exchange("PING\n") == "+PONG\r\n");
}

#[test]
fn a_client_that_stalls_or_never_reads_blocks_no_one_and_is_closed() {
    let server = Server::start(&Folder::with(&[]), "--threads 1 --max-reply-bytes 64K --stall-timeout 1");
    let (mut idle, mut stalled, mut deaf) = (server.client(), server.socket(), server.socket());
    stalled.write_all(b"*2\r\n$1\r\nQ\r\n$50000000\r\nabc").unwrap();
    let request = format!("ECHO {}\n", "x".repeat(10_000));
    let flood =
        std::thread::spawn(move || (0..20_000).position(|_| deaf.write_all(request.as_bytes()).is_err()));
    while !flood.is_finished() {
        assert_eq!(query(&mut idle, "x"), [""; 0]);
    }
    assert!(flood.join().unwrap().is_some(), "200 MB were taken in with nothing read");
    assert!(read_to_end(stalled).starts_with("-ERR the rest of the request did not come"));
    assert_eq!(query(&mut idle, "x"), [""; 0]);
}

#[test]
fn a_pipeline_may_be_sent_whole_before_any_reply_is_read() {
    let server = Server::start(&Folder::with(&[]), "");
    let text = "x".repeat(10_000);
    assert!(
        server.exchange(format!("ECHO {text}\n").repeat(3000))
            == format!("$10000\r\n{text}\r\n").repeat(3000)
    );
}
