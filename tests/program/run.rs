//! Running the binary, and files for it.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_wordsieve");
/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub fn wordsieve(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    // The kernel stays, so that the whole suite can be run on each.
    for (name, _) in std::env::vars_os() {
        if name.as_encoded_bytes().starts_with(b"WORDSIEVE_") && name != "WORDSIEVE_KERNEL" {
            command.env_remove(name);
        }
    }
    command
}

#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub bytes: Vec<u8>,
    pub out: String,
    pub err: String,
}

impl Outcome {
    #[track_caller]
    pub fn expect(&self, code: i32, out: &str, in_err: &str) {
        assert_eq!((self.code, &self.out[..]), (code, out), "{}", self.err);
        assert!(self.err.contains(in_err) && self.err.is_empty() == in_err.is_empty(), "{:?}", self.err);
    }
}

pub fn feed(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let (mut child, input) = (command.spawn().unwrap(), input.as_ref());
    let (stdin, stdout, stderr) = (child.stdin.take(), child.stdout.take(), child.stderr.take());
    let (code, bytes, err) = std::thread::scope(|threads| {
        // The program may stop reading early.
        threads.spawn(move || stdin.map(|mut stdin| stdin.write_all(input)));
        let (out, err) = (threads.spawn(|| read_all(stdout)), threads.spawn(|| read_all(stderr)));
        (exit_code(&mut child), out.join().unwrap(), err.join().unwrap())
    });
    let [out, err] = [&bytes, &err].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    Outcome { code: code.unwrap_or(-1), bytes, out, err }
}

fn read_all(pipe: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    if let Some(mut pipe) = pipe {
        pipe.read_to_end(&mut bytes).unwrap();
    }
    bytes
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

/// A program that does not end, such as a server that should have refused to start, is killed.
pub fn exit_code(child: &mut Child) -> Option<i32> {
    let start = Instant::now();
    while child.try_wait().unwrap().is_none() {
        if start.elapsed() > PATIENCE {
            child.kill().unwrap();
            panic!("gave up waiting until the program ends");
        }
        std::thread::sleep(Duration::from_millis(1));
    }
    child.wait().unwrap().code()
}

pub fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    format!("\u{FEFF}{text}").encode_utf16().flat_map(to_bytes).collect()
}

/// A temporary folder in which commands run.
pub struct Folder(pub tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, bytes)| folder.write(name, bytes));
        folder
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.path().join(name)).unwrap()
    }

    /// `line` is split at spaces.
    pub fn command(&self, line: &str) -> Command {
        let mut command = wordsieve(&line.split_whitespace().collect::<Vec<_>>());
        command.current_dir(&self.0);
        command
    }

    pub fn run(&self, line: &str) -> Outcome {
        feed(&mut self.command(line), "")
    }
}
