//! Heavy and greedy clients, and the limits on memory.

use super::*;

#[test]
fn a_reply_is_the_same_in_every_lane_and_keeps_its_place() {
    let server = Server::start(&Folder::with(&[]), "--threads 1");
    let (mut requests, mut expected) = ("A ab\n".to_owned(), ":1\r\n".to_owned());
    for count in [2, 3000, 60_000, 1] {
        requests += &format!("FIND {}\nD ab\nQ ab\nA ab\n", "ab".repeat(count));
        expected += &format!("*{count}\r\n");
        expected.extend((0..count).map(|n| format!("*3\r\n:{}\r\n:{}\r\n$2\r\nab\r\n", 2 * n, 2 * n + 2)));
        expected += ":1\r\n*0\r\n:1\r\n";
    }
    assert!(server.exchange(requests) == expected);
    assert_eq!(info(&server, "queries"), 8);
}

#[test]
fn short_commands_pass_a_pipeline_of_heavy_ones_on_the_same_thread() {
    let words = Vec::from_iter((1..=200).map(|length| "a".repeat(length))).join("\n");
    let server = Server::start(
        &Folder::with(&[("words", words.as_bytes())]),
        "--words words --threads 1 --max-reply-bytes 8M",
    );
    // Each is refused for its reply's size, so nothing waits for this client to read.
    let mut heavy = server.socket();
    heavy.write_all(format!("FIND {}\n", "a".repeat(1000)).repeat(60).as_bytes()).unwrap();
    wait_until("the first is done", || info(&server, "queries") > 0);
    assert_eq!(query(&mut server.client(), "aa"), ["a", "aa"]);
    assert!(info(&server, "queries") < 60);
}

#[test]
fn short_commands_pass_a_query_whose_many_matches_are_all_dropped() {
    let words = Vec::from_iter((1..=1500).map(|length| "a".repeat(length))).join("\n");
    let folder = Folder::with(&[("words", words.as_bytes())]);
    let server = Server::start(&folder, "--words words --threads 1 -w --skip .");
    // The text is short and the reply empty, but twelve million matches are no whole words.
    let mut heavy = server.socket();
    heavy.write_all(format!("PING\nQ {}\n", "a".repeat(8000)).as_bytes()).unwrap();
    let mut pong = [0; 7];
    heavy.read_exact(&mut pong).unwrap();
    assert_eq!(query(&mut server.client(), "aa"), ["aa"]);
    assert_eq!(info(&server, "queries"), 1);
}

#[test]
fn clients_that_do_not_read_are_dropped_at_the_bound_and_the_others_are_served() {
    const BOUND: u64 = 32 << 20;
    let word = "x".repeat(1000);
    let server =
        Server::start(&Folder::with(&[("words", word.as_bytes())]), "--words words --max-client-buffers 32M");
    let request = format!("FIND {}\n", "x".repeat(12_000));
    let mut deaf = Vec::from_iter((0..12).map(|_| server.socket()));
    deaf.iter_mut().for_each(|socket| socket.write_all(request.as_bytes()).unwrap());
    wait_until("most are dropped", || {
        assert!(info(&server, "client_buffers") < BOUND + (4 << 20));
        info(&server, "evicted_clients") >= 9
    });
    assert_eq!(query(&mut server.client(), &word), [&word[..]]);
    drop(deaf);
    wait_until("the memory is back", || info(&server, "client_buffers") == 0);
    assert!(server.exchange(request).starts_with("*11001\r\n"));
}

#[test]
fn unfinished_requests_and_transactions_count_towards_the_bound() {
    let server = Server::start(&Folder::with(&[]), "--max-client-buffers 1M");
    let word = "x".repeat(100_000);
    for input in [format!("Q {}", word.repeat(12)), format!("MULTI\n{}", format!("A {word}\n").repeat(12))] {
        let before = info(&server, "evicted_clients");
        let mut socket = server.socket();
        let _ = socket.write_all(input.as_bytes());
        wait_until("it is dropped", || info(&server, "evicted_clients") > before);
    }
    assert_eq!(info(&server, "words"), 0);
}

#[test]
fn past_the_memory_limit_adds_are_refused_and_deletes_work() {
    let server = Server::start(&Folder::with(&[]), "--max-memory 1M --max-dictionaries 2");
    let mut client = server.client();
    let word = |n: usize| format!("{n}{}", "x".repeat(10_000));
    let added = (0..200).take_while(|&n| call::<usize>(&mut client, &["A", &word(n)]).is_ok()).count();
    assert!((20..110).contains(&added), "{added}");
    let replies = server.exchange(format!("MULTI\nD {}\nWS.SET default x {}\nEXEC\n", word(0), word(0)));
    assert_eq!(replies.matches("-OOM the dictionaries take").count(), 2, "{replies}");
    for n in 0..added {
        assert_eq!(change(&mut client, &["D", &word(n)]), 1);
    }
    assert_eq!(change(&mut client, &["A", &word(0)]), 1);

    assert_eq!(ask(&mut client, "WS.CREATE|second"), "OK");
    assert!(refusal(&mut client, &["WS.CREATE", "third"]).contains("than the limit of 2"));
}

/// So large a dictionary is rebuilt in the background, and the add arrives while that runs.
#[test]
fn an_add_right_after_deletes_gets_their_memory() {
    let server = Server::start(&Folder::with(&[]), "--max-memory 8M");
    let mut client = server.client();
    let word = |n: usize| format!("{n}{}", "x".repeat(100_000));
    for _ in 0..3 {
        let added = (0..200).take_while(|&n| call::<usize>(&mut client, &["A", &word(n)]).is_ok()).count();
        assert!((10..90).contains(&added), "{added}");
        let words = Vec::from_iter((0..added).map(word));
        let delete = Vec::from_iter(std::iter::once("D").chain(words.iter().map(String::as_str)));
        assert_eq!(change(&mut client, &delete), added);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn when_the_system_refuses_memory_an_update_is_refused_and_the_server_goes_on() {
    // Words are the library's to hold, and labels the server's.
    for verb in ["WS.ADD", "WS.SET"] {
        let folder = Folder::with(&[]);
        let script = "ulimit -v 120000 && exec \"$0\" serve --listen 127.0.0.1:0 --threads 1";
        let mut command = Command::new("sh");
        command.args(["-c", script, crate::run::BINARY]).current_dir(&folder.0);
        command
            .env_remove("WORDSIEVE_PASSWORD")
            .env_remove("WORDSIEVE_POSTGRES")
            .stdout(std::process::Stdio::piped());
        let server = Server::spawn(command.stderr(std::process::Stdio::piped()));
        let (mut client, mut rng) = (server.client(), fastrand::Rng::with_seed(1));
        let long = String::from_iter((0..100_000).map(|_| rng.alphanumeric()));
        let mut add = |n: usize| {
            call::<usize>(&mut client, &[verb, "default", &format!("<{n}>"), &format!("{n}{long}")])
        };
        let (refused, error) = (0..2000).find_map(|n| Some((n, add(n).err()?))).unwrap();
        assert!(error.to_string().contains("nothing was changed: memory ran out"), "{error}");

        let [first, absent] = [0, refused].map(|n| format!("<{n}>"));
        assert_eq!(query(&mut server.client(), &format!("{first} {absent}")), [&first[..]]);
        assert_eq!(change(&mut client, &["D", &first]), 1);
        assert_eq!(ask(&mut client, "WS.CLEAR|default"), "OK");
        assert_eq!(change(&mut client, &["A", &absent]), 1);
    }
}
