//! grep's flags, in combination and against GNU grep.

use std::ffi::OsStr;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};

use super::lines::large_text;
use super::scan;
use crate::run::{Folder, Outcome, exit_code, feed, utf16};

pub fn has_gnu_grep() -> bool {
    let version = Command::new("grep").arg("--version").output();
    let is_there = version.is_ok_and(|version| version.stdout.starts_with(b"grep (GNU grep)"));
    if !is_there {
        eprintln!("skipped: GNU grep is not installed");
    }
    is_there
}

/// The outcomes of `scan --lines` and of grep, with the list `words`.
fn run_both(folder: &Folder, arguments: &str, input: &[u8]) -> (Outcome, Outcome) {
    let mut grep = Command::new("grep");
    grep.args(["-aF", "-f", "words"]).args(arguments.split_whitespace()).env("LC_ALL", "C");
    grep.current_dir(&folder.0).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let found = feed(&mut folder.command(&format!("scan --lines -aF --file words {arguments}")), input);
    (found, feed(&mut grep, input))
}

#[track_caller]
pub fn compare_with_grep(folder: &Folder, arguments: &str, input: &[u8]) {
    let (found, expected) = run_both(folder, arguments, input);
    let start = |outcome: &Outcome| String::from_iter(outcome.out.chars().take(600));
    assert!(
        found.bytes == expected.bytes && found.code == expected.code,
        "{arguments}: {}\n{} {:?}\n{} {:?}",
        found.err,
        found.code,
        start(&found),
        expected.code,
        start(&expected)
    );
}

fn folder() -> Folder {
    Folder::with(&[
        ("words", b"spam\neggs ham\nspammer\nham\n"),
        ("a", b"\xEF\xBB\xBFno spam\n1\n2\n3\nspam\nSPAM\nspam\r\n4\n\n5\n6\nspammer eggs hams\n7\neggs ham"),
        ("b", b"ham\n1\n2\nspam ham\n3\n"),
        ("none", b"1\n2"),
        ("empty", b""),
    ])
}

#[test]
fn random_combinations_give_what_grep_gives() {
    const FLAGS: [&str; 24] = [
        "-o",
        "-o",
        "-x",
        "-v",
        "-v",
        "-n",
        "-n",
        "-b",
        "-i",
        "-w",
        "-h",
        "-H",
        "-s",
        "-Z",
        "-c",
        "-l",
        "-L",
        "-m1",
        "-m 2",
        "-A1",
        "-B2",
        "-C 1",
        "-A0",
        "--line-buffered",
    ];
    if !has_gnu_grep() {
        return;
    }
    let (folder, mut random) = (folder(), fastrand::Rng::with_seed(1));
    let standard_input = folder.read("a");
    for _ in 0..400 {
        let flags = Vec::from_iter((0..random.usize(1..6)).map(|_| FLAGS[random.usize(..FLAGS.len())]));
        let files = ["a", "a b", "none b empty a", "absent b", "-", "none"][random.usize(..6)];
        compare_with_grep(&folder, &format!("{} {files}", flags.join(" ")), &standard_input);
    }
    for flags in ["-m0", "-m0 -c", "-m0 -L", "-q -m1", "-qx", "-qvx"] {
        compare_with_grep(&folder, &format!("{flags} a none"), b"");
    }
}

#[test]
fn context_limits_and_offsets_carry_over_from_chunk_to_chunk() {
    if !has_gnu_grep() {
        return;
    }
    let (folder, large) = (folder(), large_text());
    folder.write("words", "eggs eggs ham\nspam\n");
    folder.write("large", &large);
    for flags in ["-nb -C3", "-x -B400 -A70", "-ob", "-xc", "-xcv", "-v -m3000 -A2 -n", "-c -m2000", "-vl"] {
        compare_with_grep(&folder, &format!("{flags} --color=never b large large"), b"");
        compare_with_grep(&folder, flags, &large);
    }
}

#[test]
fn globs_choose_the_files_that_grep_chooses() {
    let folder = Folder::with(&[("words", b"spam")]);
    for name in ["top/src/old", "top/old"] {
        std::fs::create_dir_all(folder.0.path().join(name)).unwrap();
    }
    for name in ["top/a.rs", "top/b.txt", "top/src/c.rs", "top/src/old/d.rs", "top/old/e.txt", "top/!x"] {
        folder.write(name, "spam\n");
    }
    folder.run("scan -e spam -lr -g *.rs -g !old top").expect(0, "top/a.rs\ntop/src/c.rs\n", "");
    folder.run("scan -e spam -lr -g top/src/*.rs").expect(0, "top/src/c.rs\n", "");
    folder.run("scan -e spam -lr -g [ top").expect(2, "", "cannot use the glob");
    if !has_gnu_grep() {
        return;
    }
    for flags in [
        "--include=*.rs top",
        "--exclude=*.rs --exclude=!x top",
        "--exclude-dir=old top",
        "--exclude-dir old/ --include *.txt --include [ab].* top",
        "--include=*.rs --exclude=c.* top",
        "--exclude=*.rs --include=c.* top",
        "--exclude=*.rs top/a.rs top/b.txt",
        "--exclude-dir=old top/old top/src",
    ] {
        let (found, expected) = run_both(&folder, &format!("-rl {flags}"), b"");
        let sorted =
            |outcome: &Outcome| std::collections::BTreeSet::from_iter(outcome.out.lines().map(str::to_owned));
        assert_eq!((sorted(&found), &found.err[..]), (sorted(&expected), ""), "{flags}");
    }
}

#[test]
fn a_limit_ends_the_scan_of_a_pipe_that_stays_open() {
    for (flags, out) in
        [("--lines -m2", "spam\nspam\n"), ("-m1 -h", "1:1:spam\n"), ("-lv", "(standard input)\n")]
    {
        let mut child =
            crate::run::wordsieve(&["scan", "-e", "spam"]).args(flags.split(' ')).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        stdin.write_all(b"spam\nham\nspam\nspam\n").unwrap();
        assert_eq!(exit_code(&mut child), Some(0));
        assert_eq!(child.wait_with_output().unwrap().stdout, out.as_bytes());
    }
}

#[test]
fn h_is_help_only_without_words() {
    let folder = folder();
    folder.run("scan --lines -h -e 3 a b").expect(0, "3\n3\n", "");
    folder.run("scan -h -e 7 a").expect(0, "13:1:7\n", "");
    for flag in ["-h", "--help"] {
        let help = folder.run(&format!("scan {flag}"));
        assert!(help.code == 0 && help.out.contains("--no-filename"), "{help:?}");
    }
    folder.run("scan cat a").expect(2, "", "\"cat\" is taken for a file; give a word with -e");
    folder.run("scan -h cat a").expect(2, "", "give a word with -e");
}

#[test]
fn flags_are_spelled_as_scripts_spell_them() {
    let folder = folder();
    folder.write("never", "--color\n");
    folder.run("scan -o -o -i -i -n -n --color -e HAM b").expect(0, "1:ham\n4:ham\n", "");
    folder.run("scan -oe ham --color b").expect(0, "ham\nham\n", "");
    folder.run("scan -oe --color never").expect(0, "--color\n", "");
    folder.run("scan -oe 3 --colour always b").expect(0, "\x1b[1;31m3\x1b[0m\n", "");
    folder.run("scan -se 3 absent").expect(2, "", "");
    folder.run("scan -e 9 --exit-zero b").expect(0, "", "");
    folder.run("scan -e 9 --exit-zero absent").expect(2, "", "absent");
    folder.run("scan -e ham -L b none").expect(0, "none\n", "");
    folder.run("scan -e ham -c -m1 b").expect(0, "b:1\n", "");
    scan(&["-x", "-e", "spam"], "spam\r\n").expect(1, "", "-x takes the CR for part of the line");
    scan(&["-ob", "-e", "ham"], utf16("é\nham", u16::to_le_bytes)).expect(0, "6:ham\n", "");
}

#[test]
fn with_null_a_path_is_its_own_bytes() {
    let (folder, name) = (folder(), OsStr::from_bytes(b"new\nline\xFF"));
    std::fs::write(folder.0.path().join(name), "spam").unwrap();
    assert_eq!(feed(folder.command("scan -e spam -l --null").arg(name), "").bytes, b"new\nline\xFF\0");
    assert_eq!(feed(folder.command("scan -e spam -Z").arg(name), "").bytes, b"new\nline\xFF\x001:1:spam\n");
}

#[cfg(target_os = "linux")]
#[test]
fn lines_are_counted_without_being_held() {
    for (flags, out) in [("-c", "1\n"), ("-cv", "0\n"), ("-l", "(standard input)\n"), ("-q", "")] {
        let mut command = crate::run::wordsieve(&["scan", "--lines", flags, "--threads", "1", "-e", "spam"]);
        let mut child = command.spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut peak_kib_after = |mebibytes: usize| {
            stdin.write_all(&vec![b'x'; mebibytes << 20]).unwrap();
            super::peak_kib(child.id())
        };
        let (early, late) = (peak_kib_after(4), peak_kib_after(12));
        assert!(late < early + 2048, "{flags}: {early} KiB, then {late} KiB");
        stdin.write_all(b"spam").unwrap();
        drop(stdin);
        assert_eq!(child.wait_with_output().unwrap().stdout, out.as_bytes());
    }
}
