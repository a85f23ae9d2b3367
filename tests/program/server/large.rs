//! The memory and the disk that large updates take, by Linux's own account.

use super::*;

const MIB: u64 = 1 << 20;

/// A number from one of the server's files in `/proc`.
fn account(server: &Server, file: &str, label: &str) -> u64 {
    let text = std::fs::read_to_string(format!("/proc/{}/{file}", server.child.id())).unwrap();
    text.split_once(label).unwrap().1.split_whitespace().next().unwrap().parse().unwrap()
}

fn random_words(seed: u64, count: usize, length: usize) -> Vec<String> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count).map(|_| (0..length).map(|_| rng.lowercase()).collect()).collect()
}

/// A server with these limits, in MiB.
struct Limited {
    server: Server,
    client: Connection,
    bound: u64,
}

impl Limited {
    fn start(folder: &Folder, options: &str, memory: u64, buffers: u64) -> Self {
        let server = Server::start(
            folder,
            &format!("{options} --threads 2 --max-memory {memory}M --max-client-buffers {buffers}M"),
        );
        Self { client: server.client(), server, bound: (2 * memory + buffers) * MIB + 64_000_000 }
    }

    /// The number of changed words, unless there is no room.
    fn send(&mut self, verb: &str, arguments: &[String]) -> Option<usize> {
        match redis::cmd(verb).arg("default").arg(arguments).query(&mut self.client) {
            Err(error) if error.code() == Some("OOM") => None,
            reply => Some(reply.unwrap()),
        }
    }

    #[track_caller]
    fn check_peak(&self, case: &str) {
        let peak = account(&self.server, "status", "VmHWM:") << 10;
        println!("{case}: a peak of {} MiB, where {} are allowed", peak / MIB, self.bound / MIB);
        assert!(peak <= self.bound, "{case}");
    }
}

#[test]
#[ignore = "it is long; .ci/server runs it"]
fn a_million_words_in_one_command_stay_within_the_bound() {
    let words = random_words(1, 1_000_000, 12);
    for options in ["", "--data data"] {
        let folder = Folder::with(&[]);
        let mut limited = Limited::start(&folder, options, 100, 24);
        assert_eq!(limited.send("WS.ADD", &words), Some(words.len()));
        limited.check_peak(&format!("a million words {options}"));
        if !options.is_empty() {
            limited.server.stop(Signal::KILL);
            limited = Limited::start(&folder, options, 100, 24);
        }
        assert_eq!(limited.send("WS.DEL", &words), Some(words.len()));
        limited.check_peak(&format!("and deleting them {options}"));
    }
}

#[test]
#[ignore = "it is long; .ci/server runs it"]
fn filling_a_server_with_any_kind_of_word_stays_within_the_bound() {
    type Shape = fn(&str) -> String;
    let cases: [(&str, &str, &str, usize, Shape); 6] = [
        ("short words", "", "WS.ADD", 300_000, |word| word[..5].to_owned()),
        ("a shared prefix", "", "WS.ADD", 50_000, |word| format!("https://example.test/{word}")),
        ("labels", "", "WS.SET", 200_000, str::to_owned),
        ("huge words", "", "WS.ADD", 2, |word| word.repeat(200_000)),
        ("words that normalising lengthens", "-i --normalize", "WS.ADD", 5000, |word| {
            word.to_owned() + &"\u{FDFA}".repeat(30)
        }),
        ("ignored case", "-i", "WS.ADD", 100_000, |word| word.to_uppercase().repeat(3)),
    ];
    for (case, options, verb, count, shape) in cases {
        let folder = Folder::with(&[]);
        let mut limited = Limited::start(&folder, &format!("--data data {options}"), 32, 8);
        // Smaller commands go on where a large one is refused.
        let (mut count, mut refusals) = (count, 0);
        for seed in 0..24 {
            let words = Vec::from_iter(random_words(seed, count, 12).iter().map(|word| shape(word)));
            if limited.send(verb, &words).is_none() {
                (count, refusals) = ((count / 8).max(1) * 2, refusals + 1);
            }
            if refusals == 3 {
                break;
            }
        }
        assert!(refusals > 0 && info(&limited.server, "words") > 0, "{case}");
        limited.check_peak(case);
    }
}

#[test]
fn a_transaction_that_needs_too_much_working_memory_is_refused_whole() {
    let server = Server::start(&Folder::with(&[]), "--max-memory 4M");
    let alike = String::from_iter((0..20_000).map(|n| format!("A {n}\n")));
    assert!(server.exchange(format!("MULTI\n{alike}EXEC\n")).ends_with(&":1\r\n".repeat(20_000)));
    let replies = server.exchange(format!("MULTI\n{}EXEC\n", "A x\nD 1\n".repeat(10_000)));
    assert_eq!(replies.matches("-OOM this needs").count(), 20_000);
    assert_eq!(query(&mut server.client(), "x 1"), ["1"]);
}

fn dump_of(words: &[String]) -> String {
    let lines = words.iter().map(|word| format!("{{\"word\":\"{word}\"}}\n"));
    format!("{{\"dictionary\":\"default\"}}\n{}", String::from_iter(lines))
}

#[test]
fn a_load_writes_as_little_in_any_order_as_when_sorted() {
    let mut words = random_words(2, 40_000, 12);
    let written = |words: &[String]| {
        let folder = Folder::with(&[("dump", dump_of(words).as_bytes())]);
        let server = Server::start(&folder, "--data data");
        folder.run(&format!("load dump --server {}", server.address)).expect(0, "", "words: 40000");
        account(&server, "io", "wchar:")
    };
    let unsorted = written(&words);
    words.sort();
    assert!(unsorted < 2 * written(&words), "{unsorted}");
}

#[test]
fn an_interrupted_load_leaves_no_dictionary_behind() {
    let folder = Folder::with(&[("dump", dump_of(&random_words(3, 5000, 12)).as_bytes())]);
    let server = Server::start(&folder, "--data data");
    let (proxy, mut client) = (Proxy::to(server.socket().peer_addr().unwrap().port()), server.client());
    for signal in [Signal::INT, Signal::KILL] {
        proxy.fall_silent_after(40_000);
        let mut load =
            folder.command(&format!("load dump --server 127.0.0.1:{}", proxy.port)).spawn().unwrap();
        wait_until("the load is under way", || {
            proxy.is_silent() && ask(&mut client, "WS.LIST").contains("loading-")
        });
        kill_process(Pid::from_child(&load), signal).unwrap();
        proxy.set(Mode::Open);
        if let Some(code) = exit_code(&mut load) {
            assert!(
                code == 2 && read_to_end(load.stderr.take().unwrap()).contains("the load was interrupted")
            );
            assert_eq!(ask(&mut client, "WS.LIST"), "[default]");
        }
        wait_until("the server has dropped it", || ask(&mut client, "WS.LIST") == "[default]");
        assert_eq!(info(&server, "words"), 0);
    }
}
