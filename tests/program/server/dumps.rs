//! `dump` and `load`.

use super::*;
use crate::run::feed;

/// As `dump` writes it from a folder, where words come in the order of their bytes.
pub const DUMP: &str = r#"{"wordsieve_dump":1}
{"dictionary":"default","ignore_case":true,"whole_words":true,"normalize":false,"ignore_accents":false,"skip":"","word_chars":"-"}
{"word":"\u0000\r\n\u009b\u202e\"","label":{"base64":"/wA="}}
{"word":"New York","label":"city"}
{"word":"vine","label":""}
{"word":{"base64":"/w=="}}
{"allow":"Vine Street"}
{"dictionary":"empty","ignore_case":false,"whole_words":false,"normalize":false,"ignore_accents":false,"skip":"","word_chars":""}
{"dictionary":{"base64":"/gA="},"ignore_case":false,"whole_words":false,"normalize":true,"ignore_accents":true,"skip":".*","word_chars":""}
{"word":"café"}
{"end":true}
"#;

pub fn sorted_lines(text: &str) -> Vec<&str> {
    let mut lines = Vec::from_iter(text.lines());
    lines.sort_unstable();
    lines
}

#[test]
fn a_dump_goes_through_a_folder_and_a_server_unchanged() {
    let folder = Folder::with(&[("dump", DUMP.as_bytes()), ("password", b"s3cret")]);
    folder.run("load --data data dump").expect(0, "", "dictionaries: 3, words: 5");
    folder.run("dump --data data").expect(0, DUMP, "");

    let mut server = Server::start(&folder, "--data other --password-file password --max-reply-bytes 50");
    let at = format!("--server {} --password-file password", server.address);
    feed(&mut folder.command(&format!("load {at}")), DUMP).expect(0, "", "dictionaries: 3");
    folder.run(&format!("dump {at} -o copy")).expect(0, "", "");
    assert_eq!(sorted_lines(str::from_utf8(&folder.read("copy")).unwrap()), sorted_lines(DUMP));
    folder.run(&format!("dump --server {}", server.address)).expect(2, "", "NOAUTH");
    folder.run("dump --data other -o copy").expect(2, "", "in use by another server");
    assert_eq!(folder.read("copy").len(), DUMP.len());
    server.stop(Signal::KILL);
    folder.run("dump --data other").expect(0, DUMP, "");
    folder.run("dump --data absent").expect(2, "", "there is no data folder absent");
}

#[test]
fn a_compressed_dump_is_unpacked_and_a_cut_one_refused() {
    let packed = zstd::encode_all(DUMP.as_bytes(), 0).unwrap();
    let folder = Folder::with(&[("dump.zst", &packed), ("cut.zst", &packed[..packed.len() - 5])]);
    folder.run("load --data data cut.zst").expect(2, "", "cannot load cut.zst");
    folder.run("load --data data dump.zst").expect(0, "", "dictionaries: 3, words: 5");
    folder.run("dump --data data").expect(0, DUMP, "");

    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    gzip.write_all(DUMP.as_bytes()).unwrap();
    feed(&mut folder.command("load --data piped"), gzip.finish().unwrap()).expect(0, "", "words: 5");
}

#[test]
fn a_store_of_format_2_opens_whole() {
    let folder = storage::folder_with_store(include_bytes!("../../fixtures/format-2.redb"));
    folder.run("dump --data data").expect(0, DUMP, "");
    let server = Server::start(&folder, "--data data");
    let found = ask(&mut server.client(), "WS.FIND|default|vine street, NEW YORK|LABELS");
    assert_eq!(found, "[[13,21,New York,city]]");
}

#[test]
fn a_load_replaces_words_only_when_told_to_and_leaves_other_dictionaries() {
    let folder = Folder::with(&[("dump", b"{\"dictionary\":\"default\"}\r\n\r\n{\"word\":\"new\"}")]);
    let check = |at: &str| {
        folder.run(&format!("load dump {at}")).expect(2, "", "is not empty; --replace");
        folder.run(&format!("load dump {at} --replace")).expect(0, "", "words: 1");
        let dump = folder.run(&format!("dump {at}")).out;
        assert!(dump.contains("new") && dump.contains("kept") && !dump.contains("old"), "{dump}");
    };
    let mut server = Server::start(&folder, "--data data");
    server.exchange("A old\nWS.CREATE kept\n");
    check(&format!("--server {}", server.address));
    server.exchange("A old\n");
    server.stop(Signal::TERM);
    check("--data data");
}

#[test]
fn a_bad_dump_names_its_line_and_changes_nothing() {
    let folder = Folder::with(&[]);
    let after_name = |line: &str| format!("{{\"dictionary\":\"d\",\"skip\":\".\"}}\n{line}\n");
    for (dump, cause) in [
        (DUMP.replace("{\"end\":true}\n", ""), "the dump is cut short"),
        (DUMP.replace("dump\":1", "dump\":2"), "line 1: this version reads dumps of format 1 only"),
        (DUMP.replace("dump\":1", "dump\":\"1\""), "line 1: wordsieve_dump is a whole number"),
        (String::new(), "it holds no dictionary"),
        ("{\"word\":\"x\"}".to_owned(), "line 1: a line such as"),
        (after_name("word"), "line 2: expected one JSON object"),
        (after_name(r#"{"word":"..."}"#), "line 2: the word is empty"),
        (after_name(r#"{"word":7}"#), "line 2: word is a string or"),
        (after_name(r#"{"word":"x","lable":"y"}"#), "line 2: the field \"lable\" is unknown"),
        (after_name(r#"{"dictionary":"d"}"#), "line 2: the dictionary \"d\" comes twice"),
    ] {
        feed(&mut folder.command("load --data data"), dump).expect(2, "", cause);
    }
    assert!(!folder.0.path().join("data").exists());
}

#[test]
fn a_load_that_a_server_refuses_leaves_nothing_behind() {
    let folder = Folder::with(&[("dump", DUMP.as_bytes())]);
    let server = Server::start(&folder, "--max-dictionaries 3");
    folder.run(&format!("load dump --server {}", server.address)).expect(2, "", "nothing was replaced");
    assert_eq!(ask(&mut server.client(), "WS.LIST"), "[default]");
}

#[test]
fn a_dump_is_one_state_whatever_happens_between_its_pieces() {
    let server = Server::start(&Folder::with(&[]), "--max-reply-bytes 40");
    server.exchange("WS.CREATE other\nWS.SET other kept label\n");
    let (mut client, mut text) = (server.client(), String::new());
    for step in ["START"].into_iter().chain(["NEXT"; 20]) {
        text += &call::<String>(&mut client, &["WS.DUMP", step]).unwrap();
        server.exchange("A late\nWS.SET other kept late\nWS.DROP other\n");
    }
    assert!(
        text.ends_with("{\"word\":\"kept\",\"label\":\"label\"}\n{\"end\":true}\n") && !text.contains("late"),
        "{text}"
    );
}
