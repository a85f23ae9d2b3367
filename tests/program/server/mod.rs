//! `serve`, driven by a Redis client library and by plain sockets.

mod commands;
mod dumps;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod faults;
mod model;
mod names;
#[cfg(feature = "postgres")]
mod postgres;
mod pressure;
mod safety;
mod storage;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::process::{Child, Command};

use redis::{Connection, FromRedisValue, RedisResult};
use rustix::process::{Pid, Signal, kill_process};

use crate::run::{Folder, PATIENCE, exit_code};

/// Killed when dropped.
struct Server {
    child: Child,
    address: String,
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
        let (mut server, mut line) =
            (Self { child: command.spawn().unwrap(), address: String::new() }, String::new());
        BufReader::new(server.child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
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
        socket
    }

    /// All that the server says to `bytes` and the end of the input.
    fn exchange(&self, bytes: impl AsRef<[u8]>) -> String {
        let mut socket = self.socket();
        socket.write_all(bytes.as_ref()).unwrap();
        socket.shutdown(Shutdown::Write).unwrap();
        read_to_end(socket)
    }

    fn stop(&mut self, signal: Signal) -> Option<i32> {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
        exit_code(&mut self.child)
    }

    /// Waits for the server to end.
    fn log(&mut self) -> String {
        read_to_end(self.child.stderr.take().unwrap())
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
    let connection = redis::Client::open(url)?.get_connection()?;
    connection.set_read_timeout(Some(PATIENCE))?;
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
