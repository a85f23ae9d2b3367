//! `serve`, driven by a Redis client library and by plain sockets.

mod commands;
mod dumps;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod faults;
#[cfg(target_os = "linux")]
mod large;
mod model;
mod names;
mod operations;
mod options;
#[cfg(feature = "postgres")]
mod postgres;
mod pressure;
#[cfg_attr(not(feature = "postgres"), expect(dead_code, reason = "most of it is for the database"))]
mod proxy;
mod safety;
mod storage;
mod tls;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, mpsc};
use std::thread::JoinHandle;

use redis::{Connection, FromRedisValue, RedisResult};
use rustix::process::{Pid, Signal, kill_process};

use crate::run::{Folder, PATIENCE, exit_code, wait_until};
use proxy::{Mode, Proxy};

/// Killed when dropped.
struct Server {
    child: Child,
    address: String,
    /// What it has logged so far.
    log: Arc<Mutex<String>>,
    log_reader: Option<JoinHandle<()>>,
}

impl Server {
    fn start(folder: &Folder, options: &str) -> Self {
        Self::spawn(&mut folder.command(&format!("serve --listen 127.0.0.1:0 {options}")))
    }

    fn spawn(command: &mut Command) -> Self {
        Self::try_spawn(command).unwrap_or_else(|log| panic!("no server: {log}"))
    }

    /// The error is the log of a server that ended before it listened.
    fn try_spawn(command: &mut Command) -> Result<Self, String> {
        let mut child = command.spawn().unwrap();
        let (mut out, err) =
            (BufReader::new(child.stdout.take().unwrap()), BufReader::new(child.stderr.take().unwrap()));
        let (log, (announce, announced)) = (Arc::<Mutex<String>>::default(), mpsc::channel());
        let growing = Arc::clone(&log);
        let log_reader = std::thread::spawn(move || {
            let mut first_line = String::new();
            out.read_line(&mut first_line).unwrap();
            let _ = announce.send(first_line);
            err.lines().for_each(|line| *growing.lock().unwrap() += &(line.unwrap() + "\n"));
        });
        let mut server = Self { child, address: String::new(), log, log_reader: Some(log_reader) };
        let line = announced.recv_timeout(PATIENCE).expect("the server listens or ends");
        match line.trim_end().strip_prefix("listening on ") {
            Some(address) => server.address = address.to_owned(),
            None => return Err(server.log()),
        }
        Ok(server)
    }

    fn client(&self) -> Connection {
        connect(&format!("redis://{}", self.address)).unwrap()
    }

    fn socket(&self) -> TcpStream {
        let socket = TcpStream::connect(&self.address).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket.set_write_timeout(Some(PATIENCE)).unwrap();
        socket
    }

    /// All that the server says to `bytes` and the end of the input.
    fn exchange(&self, bytes: impl AsRef<[u8]>) -> String {
        let mut socket = self.socket();
        socket.write_all(bytes.as_ref()).unwrap();
        socket.shutdown(Shutdown::Write).unwrap();
        read_to_end(socket)
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    fn stop(&mut self, signal: Signal) -> Option<i32> {
        self.signal(signal);
        exit_code(&mut self.child)
    }

    /// Waits for the server to end.
    fn log(&mut self) -> String {
        exit_code(&mut self.child);
        self.log_reader.take().unwrap().join().unwrap();
        self.log.lock().unwrap().clone()
    }

    #[track_caller]
    fn wait_for_log(&self, text: &str) {
        wait_until(&format!("the log says {text:?}"), || self.log.lock().unwrap().contains(text));
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn read_to_end(source: impl Read) -> String {
    std::io::read_to_string(source).unwrap()
}

fn connect(url: &str) -> RedisResult<Connection> {
    let connection = redis::Client::open(url)?.get_connection_with_timeout(PATIENCE)?;
    connection.set_read_timeout(Some(PATIENCE))?;
    connection.set_write_timeout(Some(PATIENCE))?;
    Ok(connection)
}

fn call<T: FromRedisValue>(client: &mut Connection, command: &[&str]) -> RedisResult<T> {
    redis::cmd(command[0]).arg(&command[1..]).query(client)
}

/// The reply to a command whose arguments are separated by `|`.
fn ask(client: &mut Connection, line: &str) -> String {
    model::show(&model::pipeline(client, &[line.split('|').map(str::to_owned).collect()]).unwrap()[0])
}

/// A number from `INFO`.
fn info(server: &Server, field: &str) -> u64 {
    call::<redis::InfoDict>(&mut server.client(), &["INFO"]).unwrap().get(field).unwrap()
}

fn setting(variable: &str, default: u64) -> u64 {
    std::env::var(variable).map_or(default, |number| number.parse().expect(variable))
}

fn change(client: &mut Connection, command: &[&str]) -> usize {
    call(client, command).unwrap()
}

fn query(client: &mut Connection, text: &str) -> Vec<String> {
    call(client, &["Q", text]).unwrap()
}

#[track_caller]
fn refusal(client: &mut Connection, command: &[&str]) -> String {
    call::<redis::Value>(client, command).and_then(redis::Value::extract_error).unwrap_err().to_string()
}

/// All words, sorted. `between_pages` runs after each page.
fn list(client: &mut Connection, page: usize, mut between_pages: impl FnMut()) -> Vec<Vec<u8>> {
    let (mut cursor, mut all) = (0, Vec::new());
    loop {
        let (next, words): (u64, Vec<Vec<u8>>) =
            redis::cmd("WORDS").arg(cursor).arg("COUNT").arg(page).query(client).unwrap();
        assert!(words.len() <= page);
        all.extend(words);
        if next == 0 {
            all.sort();
            return all;
        }
        cursor = next;
        between_pages();
    }
}
