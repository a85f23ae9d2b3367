//! A PostgreSQL of one test's own, on loopback and in a temporary folder.

use std::collections::BTreeSet;
use std::net::TcpListener;
use std::os::unix::fs::{MetadataExt, chown};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Mutex;

use crate::run::Folder;

pub const PASSWORD: &str = "pg-s3cret";
/// PostgreSQL does not run as root.
const NOBODY: u32 = 65534;

pub fn url(port: u16) -> String {
    format!("postgres://words:{PASSWORD}@127.0.0.1:{port}/postgres")
}

/// Debian keeps the programs off the PATH.
fn program(name: &str) -> PathBuf {
    let versions = std::fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let found = versions
        .map(|version| version.path().join("bin").join(name))
        .chain([PathBuf::from("/usr/sbin").join(name)])
        .filter(|path| path.exists());
    found.max().unwrap_or(name.into())
}

/// Stopped when dropped.
pub struct Cluster {
    pub folder: Folder,
    pub port: u16,
}

/// Below the ports that the system hands out, so that none takes it while the database is down.
pub fn free_port() -> u16 {
    static TAKEN: Mutex<BTreeSet<u16>> = Mutex::new(BTreeSet::new());
    let is_free =
        |&port: &u16| TAKEN.lock().unwrap().insert(port) && TcpListener::bind(("127.0.0.1", port)).is_ok();
    (0..1000).map(|_| fastrand::u16(20_000..32_000)).find(is_free).unwrap()
}

impl Cluster {
    fn without_data() -> Self {
        let cluster = Self { folder: Folder::with(&[("password", PASSWORD.as_bytes())]), port: free_port() };
        if rustix::process::geteuid().is_root() {
            chown(cluster.folder.0.path(), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        cluster
    }

    pub fn standby_of(primary: &Self) -> Self {
        let standby = Self::without_data();
        standby
            .run("pg_basebackup", &["-d", &url(primary.port), "-D", "data", "-R", "-c", "fast", "--no-sync"]);
        standby.start("-c wal_retrieve_retry_interval=100ms");
        standby
    }

    pub fn new() -> Self {
        let cluster = Self::without_data();
        let options = "-D data -U words -A scram-sha-256 --pwfile password --no-sync --no-locale -E UTF8";
        cluster.run("initdb", &Vec::from_iter(options.split(' ')));
        cluster.start("");
        cluster
    }

    pub fn command(&self, name: &str, arguments: &[&str]) -> Command {
        let (mut command, owner) = (Command::new(program(name)), self.folder.0.path().metadata().unwrap());
        command.args(arguments).current_dir(&self.folder.0).uid(owner.uid()).gid(owner.gid());
        command
    }

    /// Runs a program in the folder, as the database's owner, and returns what it prints.
    pub fn run(&self, name: &str, arguments: &[&str]) -> String {
        let output = self.command(name, arguments).output().expect(name);
        assert!(output.status.success(), "{name}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap().trim().to_owned()
    }

    pub fn start(&self, options: &str) {
        let options =
            format!("-p {} -h 127.0.0.1 -k '{}' {options}", self.port, self.folder.0.path().display());
        self.run("pg_ctl", &["start", "-w", "-D", "data", "-l", "log", "-o", &options]);
    }

    pub fn stop(&self, mode: &str) {
        self.run("pg_ctl", &["stop", "-w", "-D", "data", "-m", mode]);
    }

    pub fn crash(&self) {
        self.stop("immediate");
    }

    pub fn psql_connects(&self, connection_string: &str) -> bool {
        let mut psql = self.command("psql", &["-Xw", "-d", connection_string, "-c", "SELECT"]);
        psql.env("PGCONNECT_TIMEOUT", "60")
            .env("HOME", self.folder.0.path())
            .output()
            .unwrap()
            .status
            .success()
    }

    pub fn sql(&self, statements: &str) -> String {
        self.run("psql", &["-XAtq", "-d", &url(self.port), "-c", statements])
    }
}

impl Drop for Cluster {
    fn drop(&mut self) {
        let _ = self.command("pg_ctl", &["stop", "-w", "-D", "data", "-m", "immediate"]).output();
    }
}
