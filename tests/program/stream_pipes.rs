//! The stream at the other end of pipes and terminals.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;
use std::sync::mpsc;

use crate::run::{PATIENCE, exit_code, feed, utf16, wordsieve};

/// Returns a function that waits for the program's next line.
pub fn line_reader(child: &mut Child) -> impl Fn() -> String + use<> {
    let (stdout, (sender, lines)) = (child.stdout.take().unwrap(), mpsc::channel());
    std::thread::spawn(move || {
        BufReader::new(stdout).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    move || lines.recv_timeout(PATIENCE).expect("a line")
}

#[test]
fn each_answer_comes_while_the_input_stays_open() {
    for (threads, line_end) in [("1", "\n"), ("2", "\r"), ("7", "\r\n")] {
        let mut child = wordsieve(&["--threads", threads]).spawn().unwrap();
        let (mut stdin, next_line) = (child.stdin.take().unwrap(), line_reader(&mut child));
        let mut send = |text: String| stdin.write_all(text.replace('\n', line_end).as_bytes()).unwrap();
        send("0\n".to_owned());
        assert_eq!(next_line(), "R");
        for round in 0..200 {
            // Half of the next command is there, and must not be waited for.
            let filler = "-".repeat([0, 1000, 50_000, 3_000_000][round % 4] / (1 + round / 8));
            send(format!("A <{round}>\nQ {filler}<{round}>\nD <"));
            assert_eq!(next_line(), format!("<{round}>"));
            send(format!("{round}>\n"));
        }
        drop(stdin);
        assert_eq!(exit_code(&mut child), Some(0));
    }
}

#[test]
fn utf_16_is_answered_as_its_bytes_trickle_in() {
    let mut child = wordsieve(&[]).spawn().unwrap();
    let (mut stdin, next_line) = (child.stdin.take().unwrap(), line_reader(&mut child));
    for byte in utf16("1\n𐐀\nQ a𐐀\n", u16::to_le_bytes) {
        stdin.write_all(&[byte]).unwrap();
        std::thread::yield_now();
    }
    assert_eq!([next_line(), next_line()], ["R", "𐐀"]);
    drop(stdin);
    assert_eq!(exit_code(&mut child), Some(0));
}

#[test]
fn a_closed_output_ends_the_program_quietly() {
    let mut child = wordsieve(&[]).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    stdin.write_all(b"1\na\n").unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    // Another test's child may hold the reading end for a moment.
    crate::run::wait_until("the program ends", || stdin.write_all(b"Q a\n").is_err());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[cfg(target_os = "linux")]
#[test]
fn another_write_error_is_reported() {
    let full = File::options().write(true).open("/dev/full").unwrap();
    feed(wordsieve(&[]).stdout(full), "1\na\nQ a\n").expect(2, "", "cannot write the output: No space left");
}

#[test]
fn a_reader_that_stops_holds_the_input_back() {
    use rustix::event::{PollFd, PollFlags, Timespec, poll};
    let mut child = wordsieve(&["--threads", "2"]).spawn().unwrap();
    let (mut stdin, word) = (child.stdin.take().unwrap(), "w".repeat(1000));
    stdin.write_all(format!("1\n{word}\n").as_bytes()).unwrap();
    let (query, mut sent) = (format!("Q {word}\n"), 0);
    while poll(&mut [PollFd::new(&stdin, PollFlags::OUT)], Some(&Timespec { tv_sec: 1, tv_nsec: 0 })) == Ok(1)
    {
        stdin.write_all(query.as_bytes()).unwrap();
        sent += 1;
        assert!(sent < 50_000, "50 MB were taken in with nothing read");
    }
    drop(stdin);
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().count(), 1 + sent);
    assert_eq!(exit_code(&mut child), Some(0));
}

#[test]
fn on_a_terminal_it_says_what_it_expects() {
    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
    let keyboard = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
    grantpt(&keyboard).and_then(|()| unlockpt(&keyboard)).unwrap();
    let terminal = File::open(ptsname(&keyboard, Vec::new()).unwrap().to_str().unwrap()).unwrap();
    rustix::io::write(&keyboard, b"1\nab\nQ cab\n\x04").unwrap();
    let outcome = feed(wordsieve(&[]).stdin(terminal), "");
    outcome.expect(0, "R\nab\n", "type a count");
    assert!(outcome.err.contains("Ctrl-D"));
    assert_eq!(outcome.err.lines().count(), 1);
}
