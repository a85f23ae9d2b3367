//! Named dictionaries, labels and the other `WS.` commands.

use super::model::{Model, pipeline, random_command, show, transaction};
use super::*;

#[test]
fn random_commands_from_several_clients_agree_with_the_model_across_restarts() {
    let (folder, mut rng, mut model) = (Folder::with(&[]), fastrand::Rng::with_seed(13), None);
    let names = ["default", "one", "two", "three"].map(str::to_owned);
    for signal in [Signal::TERM, Signal::KILL].repeat(4) {
        let mut server = Server::start(&folder, "--data data");
        let mut clients = [server.client(), server.client(), server.client()];
        let found = Model::of(&mut clients[0]).unwrap();
        let model = model.get_or_insert_with(|| found.clone());
        assert_eq!(found, *model);
        for _ in 0..60 {
            let commands = Vec::from_iter((0..rng.usize(1..16)).map(|_| random_command(&mut rng, &names)));
            let client = &mut clients[rng.usize(..3)];
            let replies = match rng.bool() {
                true => transaction(client, &commands),
                false => pipeline(client, &commands).map(redis::Value::Array),
            };
            assert_eq!(show(&replies.unwrap()), model.run_all(&commands), "{commands:?}");
        }
        drop(clients);
        server.stop(signal);
    }
}

#[test]
fn options_units_and_labels_shape_the_matches() {
    let server = Server::start(&Folder::with(&[]), "");
    let mut client = server.client();
    let mut ask = |line: &str| ask(&mut client, line);
    assert_eq!(ask("WS.CREATE|d|ignore-case|WHOLE-WORDS|IGNORE-ACCENTS|SKIP|.|WORD-CHARS|-"), "OK");
    assert_eq!(ask("WS.SET|d|New York|city|york|shire|cafe|"), "3");
    assert_eq!(ask("WS.SET|d|NEW YORK|city|YORK|town"), "1");
    assert_eq!(ask("WS.ADD|d|york|tea"), "1");
    assert_eq!(ask("WS.FIND|d|😀 new york|LABELS"), "[[5,13,New York,city],[9,13,york,town]]");
    assert_eq!(ask("WS.FIND|d|😀 new york|LONGEST|CHARS"), "[[2,10,New York]]");
    assert_eq!(ask("WS.FIND|d|😀 CAFÉ t.e.a tea-pot|utf16|labels"), "[[3,7,cafe,],[8,13,tea,nil]]");
    assert_eq!(ask("WS.MASK|d|un café|█"), "un ████");
    assert_eq!(ask("WS.ALLOW|d|tea time"), "1");
    assert_eq!([ask("WS.MATCH|d|Tea time"), ask("WS.MATCH|d|tea")], ["0", "1"]);
    assert_eq!(ask("WS.WORDS|d|0|LABELS"), "[0,[[New York,city],[york,town],[cafe,],[tea,nil]]]");
    assert!(ask("WS.INFO|d").contains("skip,.,word_chars,-,words,4,labels,3,allowed,1,"));

    for refused in [
        "WS.ADD|d|fine|...",
        "WS.FIND|d|x|CHARS|UTF16",
        "WS.MASK|d|x|ab",
        "WS.SET|d|a|b|c",
        "WS.ADD|e|x",
        "WS.CREATE|",
        "WS.CREATE|e|SKIP",
    ] {
        assert_eq!(ask(refused), model::ERROR, "{refused}");
    }
    assert_eq!([ask("WS.LIST"), ask("WS.QUERY|d|fine"), ask("WS.SYNC")], ["[d,default]", "[]", "OK"]);
}

#[test]
fn a_plain_line_takes_quotes_as_in_redis() {
    let server = Server::start(&Folder::with(&[]), "");
    let replies = server.exchange("WS.ADD default \"new york\" 'a\\'b' \"\\x41\"\nWS.QUERY default in new york A a'b\nWS.ADD default \"x\n");
    assert_eq!(
        replies,
        ":3\r\n*3\r\n$8\r\nnew york\r\n$1\r\nA\r\n$3\r\na'b\r\n-ERR unbalanced quotes in request\r\n"
    );
}

#[test]
fn the_flags_bind_default_until_another_dictionary_is_renamed_onto_it() {
    let folder = Folder::with(&[("words", b"Vine,plant\ncent,coin\n"), ("allowed", b"vincent\n")]);
    let options = "--data data --words words --labels --allow allowed -i --skip .";
    let mut server = Server::start(&folder, options);
    assert_eq!(ask(&mut server.client(), "WS.FIND|default|V.INE vincent|LABELS"), "[[0,5,Vine,plant]]");
    server.exchange("WS.CLEAR default\n");
    server.stop(Signal::TERM);
    folder.run("serve --listen 127.0.0.1:0 --data data -i").expect(
        2,
        "",
        r#"made with -i and --skip ".", not -i alone"#,
    );

    let mut server = Server::start(&folder, options);
    server.exchange("WS.CREATE next\nWS.ADD next Exact\nWS.RENAME next default\n");
    server.stop(Signal::TERM);
    let mut server = Server::start(&folder, options);
    assert_eq!(
        [query(&mut server.client(), "exact").len(), query(&mut server.client(), "Exact").len()],
        [0, 1]
    );
    server.stop(Signal::TERM);
    assert!(server.log().contains("keeps its own options"));
}

#[test]
fn a_cursor_outlasts_new_labels_and_renames_but_not_a_replacement() {
    let server = Server::start(&Folder::with(&[]), "");
    let mut client = server.client();
    server.exchange("WS.CREATE d\nWS.ADD d a b c\n");
    let (cursor, _): (String, Vec<String>) =
        call(&mut client, &["WS.WORDS", "d", "0", "COUNT", "1"]).unwrap();
    server.exchange("WS.SET d a label\nWS.RENAME d e\nWS.CREATE d\nWS.ADD d a b c\n");
    assert_eq!(ask(&mut client, &format!("WS.WORDS|e|{cursor}")), "[0,[b,c]]");
    assert!(refusal(&mut client, &["WS.WORDS", "d", &cursor]).contains("start again"));
}

#[test]
fn a_transaction_shows_in_all_its_dictionaries_at_once() {
    let server = Server::start(&Folder::with(&[]), "");
    server.exchange("WS.CREATE one\nWS.CREATE two\nWS.SET one x 0\nWS.SET two x 0\n");
    let (mut writer, mut reader) = (server.client(), server.client());
    let writing = std::thread::spawn(move || {
        for n in 1..300 {
            let set = |name: &str| ["WS.SET", name, "x", &n.to_string()].map(str::to_owned).to_vec();
            transaction(&mut writer, &[set("one"), set("two")]).unwrap();
        }
    });
    let mut newest = 0;
    for name in ["one", "two"].iter().cycle().take_while(|_| !writing.is_finished()) {
        let [(_, _, _, label)]: [(u8, u8, String, u32); 1] =
            call(&mut reader, &["WS.FIND", name, "x", "LABELS"]).unwrap();
        assert!(label >= std::mem::replace(&mut newest, label));
    }
    writing.join().unwrap();
}

#[test]
fn the_connection_commands_reply_as_redis_does() {
    let server = Server::start(&Folder::with(&[]), "");
    let mut client = server.client();
    let mut ask = |line: &str| ask(&mut client, line);
    assert_eq!(
        [ask("AUTH|default|anything"), ask("AUTH|anything"), ask("AUTH|bob|x")],
        ["OK", "error", "error"]
    );
    assert!(ask("HELLO|2|AUTH|default|anything|SETNAME|me").contains(&format!("id,{},", ask("CLIENT|ID"))));
    assert_eq!(ask("CLIENT|GETNAME"), "me");
    assert_eq!(
        ask("COMMAND|INFO|ws.add|nope"),
        r#"[[ws.add,-3,[simple-string("write")],0,0,0,[],[],[],[]],nil]"#
    );
    let commands: Vec<redis::Value> = call(&mut server.client(), &["COMMAND"]).unwrap();
    assert_eq!(ask("COMMAND|COUNT"), commands.len().to_string());

    let replies = server.exchange(
        "HELLO 3 SETNAME me\nMULTI\nMULTI\nA x\nRESET\nCLIENT GETNAME\nEXEC\nQ x\nAUTH default x\n",
    );
    let expected = "+OK\r\n-ERR MULTI calls can not be nested\r\n+QUEUED\r\n+RESET\r\n$-1\r\n-ERR EXEC without MULTI\r\n*0\r\n+OK\r\n";
    assert!(replies.ends_with(expected), "{replies}");

    let guarded = Server::start(&Folder::with(&[("password", b"s3cret")]), "--password-file password");
    assert_eq!(
        guarded.exchange("AUTH s3cret\nRESET\nPING\n"),
        "+OK\r\n+RESET\r\n-NOAUTH Authentication required.\r\n"
    );
}
