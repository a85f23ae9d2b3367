//! A proxy, as between a server and its database, that slows or breaks connections on purpose.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::time::Duration;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Cut {
    /// The database never gets the `COMMIT`.
    BeforeCommit,
    /// It gets it late, when the server has lost the connection and is asking what happened.
    AfterCommit,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mode {
    #[default]
    Open,
    Closed,
    /// Connections stay open, and nothing passes.
    Silent,
}

#[derive(Default)]
struct Plan {
    mode: Mode,
    /// For the next `COMMIT`, and the mode from then on.
    cut: Option<(Cut, Mode)>,
    cuts: usize,
    /// So many more bytes pass towards the database before the mode is `Silent`.
    silent_after: Option<usize>,
    bits_per_second: Option<u32>,
}

pub struct Proxy {
    pub port: u16,
    plan: Arc<Mutex<Plan>>,
}

impl Proxy {
    pub fn to(database_port: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let proxy = Self { port: listener.local_addr().unwrap().port(), plan: Arc::default() };
        let plan = Arc::downgrade(&proxy.plan);
        std::thread::spawn(move || {
            for server in listener.incoming().flatten() {
                let Some(plan) = plan.upgrade() else { return };
                let Ok(database) = TcpStream::connect(("127.0.0.1", database_port)) else { continue };
                for (from, to, is_towards_database) in
                    [(&server, &database, true), (&database, &server, false)]
                {
                    let (from, to, plan) =
                        (from.try_clone().unwrap(), to.try_clone().unwrap(), Arc::clone(&plan));
                    std::thread::spawn(move || forward(from, to, is_towards_database, &plan));
                }
            }
        });
        proxy
    }

    pub fn set(&self, mode: Mode) {
        let mut plan = self.plan.lock().unwrap();
        (plan.mode, plan.cut, plan.silent_after) = (mode, None, None);
    }

    pub fn fall_silent_after(&self, bytes: usize) {
        self.plan.lock().unwrap().silent_after = Some(bytes);
    }

    pub fn is_silent(&self) -> bool {
        self.plan.lock().unwrap().mode == Mode::Silent
    }

    /// In each direction.
    pub fn limit_to(&self, bits_per_second: u32) {
        self.plan.lock().unwrap().bits_per_second = Some(bits_per_second);
    }

    pub fn cut_next_commit(&self, cut: Cut, then: Mode) {
        self.plan.lock().unwrap().cut = Some((cut, then));
    }

    pub fn cuts(&self) -> usize {
        self.plan.lock().unwrap().cuts
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.set(Mode::Closed);
    }
}

/// Counts bytes that are about to pass, and returns how long they take.
fn meter(plan: &mut Plan, bytes: usize, is_towards_database: bool) -> Duration {
    if is_towards_database && let Some(left) = plan.silent_after {
        plan.silent_after = left.checked_sub(bytes);
        if plan.silent_after.is_none() {
            plan.mode = Mode::Silent;
        }
    }
    plan.bits_per_second.map_or(Duration::ZERO, |rate| Duration::from_secs(8 * bytes as u64) / rate)
}

fn forward(mut from: TcpStream, mut to: TcpStream, is_towards_database: bool, plan: &Mutex<Plan>) {
    let _ = to.set_nodelay(true);
    let mut buffer = vec![0; 16 << 10];
    while let Ok(read @ 1..) = from.read(&mut buffer) {
        let delay = meter(&mut plan.lock().unwrap(), read, is_towards_database);
        std::thread::sleep(delay);
        while plan.lock().unwrap().mode == Mode::Silent {
            std::thread::sleep(Duration::from_millis(10));
        }
        let (bytes, mut plan) = (&buffer[..read], plan.lock().unwrap());
        if let Some((cut, then)) = plan.cut.take_if(|_| is_towards_database && bytes.ends_with(b"COMMIT\0")) {
            (plan.mode, plan.cuts) = (then, plan.cuts + 1);
            drop(plan);
            let _ = from.shutdown(Shutdown::Both);
            if cut == Cut::AfterCommit {
                std::thread::sleep(Duration::from_millis(200));
                let _ = to.write_all(bytes);
            }
            break;
        }
        let is_closed = plan.mode == Mode::Closed;
        drop(plan);
        if is_closed || to.write_all(bytes).is_err() {
            break;
        }
    }
    let _ = to.shutdown(Shutdown::Write);
}
