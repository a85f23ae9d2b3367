//! Running the binary, and files for it.

use std::io::Write;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const BINARY: &str = env!("CARGO_BIN_EXE_wordsieve");
/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

pub fn wordsieve(arguments: &[&str]) -> Command {
    let mut command = Command::new(BINARY);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    for name in ["WORDSIEVE_PROTOCOL", "WORDSIEVE_THREADS", "WORDSIEVE_PASSWORD", "WORDSIEVE_POSTGRES"] {
        command.env_remove(name);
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
    let stdin = child.stdin.take();
    let output = std::thread::scope(|threads| {
        // The program may stop reading early.
        threads.spawn(move || stdin.map(|mut stdin| stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let [out, err] =
        [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into_owned());
    Outcome { code: output.status.code().unwrap_or(-1), bytes: output.stdout, out, err }
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn exit_code(child: &mut Child) -> Option<i32> {
    wait_until("the program ends", || child.try_wait().unwrap().is_some());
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
