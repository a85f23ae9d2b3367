use std::collections::BTreeSet;
use std::time::Duration;

use super::*;
use crate::run::BINARY;

const STORE: &str = "data/words.redb";
pub const FORMAT_1: &[u8] = include_bytes!("../../fixtures/format-1.redb");

pub fn folder_with_store(store: &[u8]) -> Folder {
    let folder = Folder::with(&[]);
    std::fs::create_dir(folder.0.path().join("data")).unwrap();
    folder.write(STORE, store);
    folder
}

fn all_words(server: &Server) -> Vec<Vec<u8>> {
    list(&mut server.client(), 10_000, || {})
}

#[test]
fn a_restart_keeps_the_updates_and_does_not_bring_back_the_list() {
    let folder = Folder::with(&[("words", b"Vine\r\ncent\r\nCENT\r\nold\r\n")]);
    let options = "--data data --words words -i";
    for signal in [Signal::TERM, Signal::INT] {
        let mut server = Server::start(&folder, options);
        server.exchange("D OLD\nD vine\nA VINE\nA vine\nA Cent\n");
        assert_eq!(server.stop(signal), Some(0));
    }
    assert_eq!(all_words(&Server::start(&folder, options)), [&b"VINE"[..], b"cent"]);
}

/// Command `n` of a writer adds group `n` if `n % 3 < 2`, and otherwise deletes group `n - 2`.
fn group(writer: usize, n: usize) -> Vec<Vec<u8>> {
    (0..5).map(|part| format!("{part}:{writer}:{n}").into_bytes()).collect()
}

fn state_after(writer: usize, commands: usize) -> BTreeSet<Vec<u8>> {
    let stays = |n: &usize| n % 3 == 1 || (n.is_multiple_of(3) && n + 2 >= commands);
    (0..commands).filter(stays).flat_map(|n| group(writer, n)).collect()
}

#[test]
fn a_kill_loses_no_acknowledged_update_and_halves_no_command() {
    let (folder, mut rng, mut acknowledged) = (Folder::with(&[]), fastrand::Rng::with_seed(6), [0; 4]);
    for _ in 0..25 {
        let mut server = Server::start(&folder, "--data data");
        let words = all_words(&server);
        std::thread::scope(|threads| {
            for (writer, done) in acknowledged.iter_mut().enumerate() {
                let own: BTreeSet<_> =
                    words.iter().filter(|word| word[2] == b'0' + writer as u8).cloned().collect();
                // The command that was under way may have been committed.
                *done = (*done..=*done + 1)
                    .find(|&n| state_after(writer, n) == own)
                    .expect("a state that there was");
                let mut client = server.client();
                threads.spawn(move || {
                    loop {
                        let (verb, n) = if *done % 3 < 2 { ("A", *done) } else { ("D", *done - 2) };
                        let Ok(changed) = redis::cmd(verb).arg(group(writer, n)).query::<usize>(&mut client)
                        else {
                            break;
                        };
                        assert_eq!(changed, 5);
                        *done += 1;
                    }
                });
            }
            std::thread::sleep(Duration::from_micros(rng.u64(..120_000)));
            server.stop(Signal::KILL);
        });
    }
    assert!(acknowledged.iter().all(|&done| done > 0), "{acknowledged:?}");
}

#[test]
fn a_signal_lets_the_commands_in_progress_finish() {
    let folder = Folder::with(&[]);
    let mut server = Server::start(&folder, "--data data");
    let mut socket = server.socket();
    socket.write_all((0..20_000).map(|n| format!("A {n}\n")).collect::<String>().as_bytes()).unwrap();
    socket.peek(&mut [0]).unwrap();
    assert_eq!(server.stop(Signal::TERM), Some(0));
    let words = all_words(&Server::start(&folder, "--data data"));
    assert_eq!(read_to_end(socket), ":1\r\n".repeat(words.len()));
}

#[test]
fn a_store_of_format_1_opens_whole() {
    let folder = folder_with_store(FORMAT_1);
    expect_refusal(&folder, "-i", "it was made with -i and -w, not -i alone");
    let mut server = Server::start(&folder, "--data data -i -w");
    server.stop(Signal::KILL);
    assert!(server.log().contains("migrated from format 1 to format 2"));
    expect_refusal(&folder, "-i", "it was made with -i and -w, not -i alone");
    let server = Server::start(&folder, "--data data -i -w");
    assert_eq!(
        all_words(&server),
        [&b"\0\xff|\r\n"[..], "Café".as_bytes(), b"New York", b"vine", "東京".as_bytes()]
    );
    assert_eq!(query(&mut server.client(), "CAFÉ vines new york"), ["Café", "New York"]);
    assert_eq!(change(&mut server.client(), &["D", "NEW YORK"]), 1);
}

#[track_caller]
fn expect_refusal(folder: &Folder, options: &str, cause: &str) {
    let before = folder.read(STORE);
    folder.run(&format!("serve --listen 127.0.0.1:0 --data data {options}")).expect(2, "", cause);
    assert!(folder.read(STORE) == before, "the store was changed");
}

#[test]
fn a_store_that_cannot_be_used_is_refused_and_left_untouched() {
    for signal in [Signal::TERM, Signal::KILL] {
        let folder = Folder::with(&[]);
        let mut server = Server::start(&folder, "--data data -w");
        change(&mut server.client(), &["A", "a-word-to-damage"]);
        expect_refusal(&folder, "-w", "in use by another server");
        server.stop(signal);
        expect_refusal(&folder, "-i", "it was made with -w alone, not -i alone");

        let whole = folder.read(STORE);
        let mut flipped = whole.clone();
        (0..whole.len()).filter(|&at| whole[at..].starts_with(b"a-word")).for_each(|at| flipped[at] ^= 2);
        for damaged in [&flipped[..], &whole[..whole.len() / 2], &whole[..100], b"", &[7; 9000]] {
            folder.write(STORE, damaged);
            expect_refusal(&folder, "-w", "it is damaged");
        }

        folder.write(STORE, whole);
        let database = redb::Database::open(folder.0.path().join(STORE)).unwrap();
        let transaction = database.begin_write().unwrap();
        transaction
            .open_table(redb::TableDefinition::<&str, u64>::new("meta"))
            .unwrap()
            .insert("format", 3)
            .unwrap();
        transaction.commit().unwrap();
        drop(database);
        expect_refusal(&folder, "-w", "it has format 3");
    }
}

#[test]
fn a_failed_write_changes_nothing_and_the_server_goes_on() {
    let folder = Folder::with(&[]);
    let mut command = Command::new("sh");
    // A limit on the file's size makes writes fail as a full disk does.
    command.arg("-c").arg(r#"ulimit -f 8192; exec "$0" serve --listen 127.0.0.1:0 --data data"#).arg(BINARY);
    let mut server = Server::spawn(
        command
            .current_dir(&folder.0)
            .stdout(std::process::Stdio::piped())
            .stderr(std::process::Stdio::piped()),
    );
    let (mut client, large) = (server.client(), "x".repeat(12 << 20));
    change(&mut client, &["A", "before"]);
    assert!(
        refusal(&mut client, &["A", "along", &large]).contains("nothing was changed: cannot write the store")
    );
    assert_eq!(query(&mut client, "before along"), ["before"]);
    server.wait_for_log("the store takes updates again");
    assert_eq!(change(&mut client, &["A", "after"]), 1);
    server.stop(Signal::KILL);
    assert!(server.log().contains("updates are failing"));
    assert_eq!(all_words(&Server::start(&folder, "--data data")), [&b"after"[..], b"before"]);
}
