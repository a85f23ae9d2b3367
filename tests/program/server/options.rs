//! The matching options that older releases lack, in commands, stores and dumps.

use super::dumps::sorted_lines;
use super::storage::folder_with_store;
use super::*;
use crate::run::feed;

/// What the fixtures with these options hold.
pub const DUMP_WITH_OPTIONS: &str = include_str!("../../fixtures/dump-1-options.jsonl");

#[track_caller]
pub fn check_matches(server: &Server) {
    let mut client = server.client();
    let mut ask = |line: &str| ask(&mut client, line);
    assert_eq!(ask("WS.FIND|default|tell us: US spammers|LABELS"), "[[9,11,US,country],[12,16,spam*,nil]]");
    assert_eq!(ask("WS.QUERY|classes|賭博 $p4m"), "[赌博,spam]");
    assert_eq!([ask("WS.MATCH|hosts|a.bad.example."), ask("WS.MATCH|hosts|not-bad.example")], ["1", "0"]);
}

#[test]
fn commands_and_flags_set_the_options_and_a_restart_keeps_them() {
    let folder = Folder::with(&[("classes", "赌 賭\n".as_bytes())]);
    let flags = "--data data -i -w --wildcards --acronyms";
    let mut server = Server::start(&folder, flags);
    let replies = server.exchange(
        "WS.SET default US country\nWS.ADD default spam* us\nD Us\n\
         WS.CREATE classes SKIP . same 赌賭 SAME \"a b\" FOLD leet,kana\nWS.ADD classes 赌博 spam\n\
         WS.CREATE hosts DOMAINS\nWS.ADD hosts bad.example\n",
    );
    assert_eq!(replies, ":1\r\n:2\r\n:1\r\n+OK\r\n:2\r\n+OK\r\n:1\r\n");
    check_matches(&server);
    let mut client = server.client();
    assert!(ask(&mut client, "WS.INFO|classes").ends_with("domains,0,fold,leet,kana,same,[赌賭,a b]]"));
    assert!(ask(&mut client, "WS.INFO|default").ends_with("wildcards,1,acronyms,1,domains,0,fold,]"));
    assert!(refusal(&mut client, &["WS.CREATE", "x", "ACRONYMS"]).contains("acronyms needs ignore_case"));
    assert!(refusal(&mut client, &["WS.CREATE", "x", "FOLD", "l33t"]).contains("lookalikes"));
    assert!(
        refusal(&mut client, &["WS.CREATE", "x", "SAME"]).contains("[DOMAINS] [SAME chars] [FOLD set,...]")
    );

    server.stop(Signal::KILL);
    assert_eq!(sorted_lines(&folder.run("dump --data data").out), sorted_lines(DUMP_WITH_OPTIONS));
    let other_flags = "serve --listen 127.0.0.1:0 --data data -i -w --same-file classes";
    folder.run(other_flags).expect(2, "", "--wildcards and --acronyms, not -i and -w and --same");
    check_matches(&Server::start(&folder, flags));
}

#[test]
fn a_store_and_a_dump_with_the_options_open_whole() {
    let folder = folder_with_store(include_bytes!("../../fixtures/format-2-options.redb"));
    folder.run("dump --data data").expect(0, DUMP_WITH_OPTIONS, "");
    check_matches(&Server::start(&folder, "--data data"));

    let server = Server::start(&folder, "");
    feed(&mut folder.command(&format!("load --server {}", server.address)), DUMP_WITH_OPTIONS)
        .expect(0, "", "words: 5");
    check_matches(&server);
    for (good, bad, cause) in
        [("[\"leet\",\"kana\"]", "\"leet\"", "fold is an array"), ("leet", "later", "line 2: fold")]
    {
        feed(&mut folder.command("load --data other"), DUMP_WITH_OPTIONS.replace(good, bad))
            .expect(2, "", cause);
    }
}

/// Older releases refuse a dictionary whose flags are 32 or more, and read the others.
#[test]
fn only_a_dictionary_that_uses_a_newer_option_is_marked_in_the_store() {
    use redb::{ReadableDatabase, ReadableTable, TableDefinition};
    const OPTIONS: TableDefinition<'_, u64, (u8, &[u8], &[u8])> = TableDefinition::new("options");

    let folder = Folder::with(&[]);
    let mut server = Server::start(&folder, "--data data -i --skip .");
    server.exchange("WS.CREATE hosts IGNORE-CASE DOMAINS\n");
    server.stop(Signal::TERM);
    let database = redb::Database::open(folder.0.path().join("data/words.redb")).unwrap();
    let mut rows = Vec::new();
    for row in database.begin_read().unwrap().open_table(OPTIONS).unwrap().iter().unwrap() {
        let (id, options) = row.unwrap();
        rows.push((options.value().0, String::from_utf8(options.value().1.to_vec()).unwrap(), id.value()));
    }
    rows.sort();
    let shown = rows.iter().map(|(flags, skip, _)| (*flags, skip.as_str()));
    assert_eq!(Vec::from_iter(shown), [(17, "."), (32, "ignore_case domains")]);

    let transaction = database.begin_write().unwrap();
    transaction
        .open_table(OPTIONS)
        .unwrap()
        .insert(rows[1].2, (32, &b"of_a_later_release"[..], &b""[..]))
        .unwrap();
    transaction.commit().unwrap();
    drop(database);
    folder.run("dump --data data").expect(2, "", "options that this version does not know");
}
