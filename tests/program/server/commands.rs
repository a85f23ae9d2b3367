use super::*;

#[test]
fn one_clients_words_are_found_by_the_next_query_of_another() {
    let mut server = Server::start(&Folder::with(&[]), "");
    let (mut one, mut other) =
        (server.client(), connect(&format!("redis://{}/0?protocol=resp3", server.address)).unwrap());
    assert_eq!(change(&mut one, &["A", "bbc", "ab", "bc", "ab"]), 3);
    assert_eq!(query(&mut other, "abbc ab"), ["ab", "bbc", "bc"]);
    assert_eq!(change(&mut other, &["d", "bbc", "absent", ""]), 1);
    let found: Vec<Vec<redis::Value>> = call(&mut one, &["FIND", "abbc ab"]).unwrap();
    let triple = |start, end, word: &str| {
        vec![redis::Value::Int(start), redis::Value::Int(end), redis::Value::BulkString(word.into())]
    };
    assert_eq!(found, [triple(0, 2, "ab"), triple(2, 4, "bc"), triple(5, 7, "ab")]);

    assert!(refusal(&mut one, &["A", "fine", ""]).contains("the word is empty"));
    assert!(refusal(&mut one, &["Q"]).contains("expected Q text"));
    assert_eq!(query(&mut one, "fine"), [""; 0]);
    let info: redis::InfoDict = call(&mut one, &["INFO"]).unwrap();
    assert_eq!(
        (info.get("words"), info.get("queries"), info.get("connected_clients")),
        (Some(2), Some(3), Some(2))
    );
    assert_eq!(server.stop(Signal::INT), Some(0));
    assert!(server.log().contains("in memory only"));
}

#[test]
fn arguments_are_binary_safe() {
    let server = Server::start(&Folder::with(&[]), "");
    let (mut client, word) = (server.client(), &b" \0\xff|\r\n"[..]);
    assert_eq!(redis::cmd("A").arg(word).query(&mut client), Ok(1));
    assert_eq!(redis::cmd("Q").arg([b"x", word].concat()).query(&mut client), Ok(vec![word.to_vec()]));
}

#[test]
fn a_plain_line_has_one_argument() {
    let server = Server::start(&Folder::with(&[]), "-i -w");
    let replies =
        server.exchange("a  New York \r\n\nQ in new york city\nQ new yorker\nQ\nPING\nQUIT\nA late\n");
    assert_eq!(replies, ":1\r\n*1\r\n$8\r\nNew York\r\n*0\r\n*0\r\n+PONG\r\n+OK\r\n");
    assert_eq!(server.exchange("A cut"), "-ERR Protocol error: the input ends inside a request\r\n");
    assert_eq!(server.exchange("Q late cut\n"), "*0\r\n");
}

#[test]
fn a_pipeline_is_answered_in_order_and_shares_commits() {
    let folder = Folder::with(&[]);
    let server = Server::start(&folder, "--data data");
    let mut client = server.client();
    for is_transaction in [false, true] {
        let mut pipeline = redis::pipe();
        if is_transaction {
            pipeline.atomic();
        }
        for n in 0..5000 {
            pipeline.cmd("A").arg(format!("<{n}>")).ignore();
            pipeline.cmd("Q").arg(format!("<{}><{n}><{}>", n - 1, n + 1));
            pipeline.cmd("D").arg(format!("<{n}>")).ignore();
        }
        let answers: Vec<Vec<String>> = pipeline.query(&mut client).unwrap();
        assert!(answers.into_iter().eq((0..5000).map(|n| vec![format!("<{n}>")])));
    }
    let info: redis::InfoDict = call(&mut client, &["INFO"]).unwrap();
    assert!(info.get::<u64>("commits").unwrap() < 1000, "{info:?}");
}

#[test]
fn a_transaction_with_a_refused_command_does_nothing() {
    let server = Server::start(&Folder::with(&[]), "");
    let replies = server.exchange("MULTI\nA x\nNOPE\nEXEC\nMULTI\nA x\nDISCARD\nQ x\nMULTI\nA x\n");
    assert!(replies.contains("-EXECABORT") && replies.contains("+OK\r\n*0\r\n"), "{replies}");
    assert_eq!(server.exchange("Q x\n"), "*0\r\n");
}

#[test]
fn a_listing_has_each_lasting_word_once_through_rebuilds() {
    let words: Vec<_> = (1000..3000).map(|n| format!("lasting{n}")).collect();
    let folder = Folder::with(&[("words", words.join("\n").as_bytes())]);
    let server = Server::start(&folder, "--words words");
    let (mut writer, mut round) = (server.client(), 0);
    let listed = list(&mut server.client(), 97, || {
        round += 1;
        let passing: Vec<_> = (0..1500).map(|n| format!("passing{round}-{n}")).collect();
        for verb in ["A", "D"] {
            assert_eq!(redis::cmd(verb).arg(&passing).query(&mut writer), Ok(1500));
        }
    });
    assert!(listed.iter().eq(words.iter().map(String::as_bytes)));
    assert!(refusal(&mut writer, &["WORDS", "12345"]).contains("start again"));
}

#[test]
fn a_unix_socket_outlives_a_crash_and_goes_with_a_clean_end() {
    let folder = Folder::with(&[("file", b"kept")]);
    let path = folder.0.path().join("socket");
    for signal in [Signal::KILL, Signal::TERM] {
        let mut server = Server::spawn(&mut folder.command("serve --unix socket"));
        assert_eq!(
            change(&mut connect(&format!("redis+unix://{}", path.display())).unwrap(), &["A", "x"]),
            1
        );
        folder.run("serve --unix socket").expect(2, "", "cannot listen on socket");
        server.stop(signal);
    }
    assert!(!path.exists());
    folder.run("serve --unix file").expect(2, "", "cannot listen on file");
    assert_eq!(folder.read("file"), b"kept");
}
