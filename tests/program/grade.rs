//! `grade`, on this program and on small faulty ones.

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use crate::run::{BINARY, Folder, exit_code, feed, utf16, wait_until};

const GRADE: &str = "grade init work result";

fn folder() -> Folder {
    Folder::with(&[
        ("init", b"3\nab\nbc\nc\n"),
        ("work", b"Q x\n\nA d\nQ abcd\n"),
        ("result", b"-1\nab|bc|c|d\n"),
    ])
}

fn grade_script(folder: &Folder, options: &str, script: &str) -> (i32, Value) {
    let outcome = feed(folder.command(&format!("{GRADE} --json {options} -- sh -c")).arg(script), "");
    (outcome.code, serde_json::from_str(&outcome.out).unwrap_or_else(|_| panic!("{outcome:?}")))
}

#[test]
fn a_right_program_passes_with_its_figures() {
    let (code, report) = grade_script(&folder(), "--runs 3 --lockstep", BINARY);
    assert_eq!(
        (code, &report["verdict"], &report["runs"], &report["commands"]),
        (0, &json!("pass"), &json!(3), &json!(3))
    );
    let positive =
        |pointer| report.pointer(pointer).and_then(Value::as_f64).is_some_and(|figure| figure > 0.0);
    let figures = ["/load_seconds", "/mb_per_second", "/spread/work_seconds/1", "/latency_seconds/p99"];
    assert!(figures.into_iter().all(positive), "{report}");
    assert_eq!(positive("/peak_memory_bytes"), cfg!(target_os = "linux"));
    assert!(folder().run(GRADE).out.starts_with("PASS: all 2 answers are right\nload"));
}

#[test]
fn each_fault_gets_its_verdict() {
    let cases = [
        ("printf 'R\\n-1\\n'; kill -SEGV $$", "crash", "SIGSEGV"),
        ("echo R; cat result; exit 3", "crash", "exit status: 3"),
        ("cat >/dev/null", "timeout", "never printed R"),
        ("echo R; echo -1; sleep 600", "timeout", "after 1 of 2 answers"),
        ("true", "not_ready", "never printed R"),
        ("echo ready; sleep 600", "not_ready", "printed \"ready\" in place of R"),
        ("echo R; echo -1; cat >/dev/null", "too_few_lines", "after 1 of 2 answers"),
        ("echo R; cat result; cat >/dev/null; echo bye", "too_many_lines", "more than the 2 answers"),
        ("echo R; yes", "too_many_lines", "more than the 2 answers"),
        ("echo R; cat /dev/zero", "timeout", "after 0 of 2 answers"),
        ("echo R; cat >/dev/null; cat result", "pass", "all 2"),
        ("echo R; cat result; sleep 600", "pass", "all 2"),
    ];
    for (script, verdict, in_message) in cases {
        let timeout = if verdict == "timeout" { "--timeout 2" } else { "" };
        let (code, report) = grade_script(&folder(), timeout, script);
        assert_eq!((code, &report["verdict"]), (i32::from(verdict != "pass"), &json!(verdict)), "{script}");
        assert!(report["message"].as_str().unwrap().contains(in_message), "{script}: {report}");
    }
}

#[test]
fn a_mismatch_names_the_query_and_the_words() {
    let folder = folder();
    folder.write("result", format!("-1\nc|ab|bc|{}\n", "z".repeat(5000)));
    let outcome = folder.run(GRADE);
    let expected = format!(
        "FAIL: wrong answers: 1 of 2\nfirst wrong answer: query 2, on line 4 of the work\n  \
         missing: \"{}...\"\n  extra: \"d\"\n  out of order: \"c\"\n",
        "z".repeat(40)
    );
    assert!(outcome.code == 1 && outcome.out.starts_with(&expected), "{outcome:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn nothing_is_left_running() {
    let script = "sleep 600 & echo $! >pid.new; mv pid.new pid; wait";
    for is_interrupted in [false, true] {
        let folder = folder();
        let timeout = if is_interrupted { 600 } else { 2 };
        let mut grader =
            folder.command(&format!("{GRADE} --timeout {timeout} -- sh -c")).arg(script).spawn().unwrap();
        wait_until("the program starts", || folder.0.path().join("pid").exists());
        if is_interrupted {
            kill_process(Pid::from_child(&grader), Signal::INT).unwrap();
        }
        assert_eq!(exit_code(&mut grader), Some(1 + i32::from(is_interrupted)));
        let stat = format!("/proc/{}/stat", String::from_utf8(folder.read("pid")).unwrap().trim());
        wait_until("its child is gone", || {
            !std::fs::read_to_string(&stat).is_ok_and(|stat| !stat.contains(") Z "))
        });
    }
}

#[test]
fn both_pipes_can_be_full() {
    let word = "w".repeat(999);
    let (work, result) = (format!("Q {word}\n").repeat(20_000), format!("{word}\n").repeat(20_000));
    let folder = Folder::with(&[("init", b"0\n"), ("work", work.as_bytes()), ("result", result.as_bytes())]);
    assert_eq!(grade_script(&folder, "", "read count; echo R; cut -c3-").1["verdict"], "pass");
    assert_eq!(grade_script(&folder, "", "echo R; cat result; cat >/dev/null").1["verdict"], "pass");
}

#[test]
fn ngram_batches_are_closed_by_the_grader() {
    let (work, result) = ("Q a\nF\n".repeat(2500), "a\n".repeat(2500));
    let folder = Folder::with(&[("init", b"a\n"), ("work", work.as_bytes()), ("result", result.as_bytes())]);
    assert_eq!(grade_script(&folder, "--protocol ngram", &format!("tee sent | {BINARY}")).0, 0);
    let batch = |commands| "Q a\n".repeat(commands) + "F\n";
    assert!(folder.read("sent") == format!("a\nS\n{}{}{}", batch(1000), batch(1000), batch(500)).as_bytes());
}

#[test]
fn the_files_are_read_as_people_save_them() {
    let folder = folder();
    folder.write("init", "\u{FEFF}3 // words\r\nab\r\n bc\r\nc");
    folder.write("result", utf16("R\r\n-1\r\nab|bc|c|d\r\n\r\n", u16::to_le_bytes));
    assert_eq!(folder.run(GRADE).code, 0);
}

#[test]
fn its_own_errors_are_not_fails() {
    let folder = folder();
    folder.run("grade init work absent").expect(2, "", "absent: No such file");
    folder.run(&format!("{GRADE} -- ./absent")).expect(2, "", "cannot start ./absent");
    folder.run("grade init result result").expect(2, "", "result: line 1: \"-1\" is not a Q, A or D command");
    folder.run("grade init work init").expect(2, "", "work has 2 queries, but init has 4 answers");
    folder.write("init", "2\nab\n");
    folder.run(GRADE).expect(2, "", "init gives the count 2, but holds 1 words");
}
