//! Kills, failed writes and failed syncs. `kills.sh` runs the long form.

use std::collections::BTreeSet;
use std::time::Duration;

use super::model::{Model, Writer};
use super::storage::{FORMAT_1, folder_with_store};
use super::*;

const SERVE: &str = "serve --listen 127.0.0.1:0 --data data -i -w --threads 2";

/// `faults.c`, compiled.
struct Faults(Folder);

impl Faults {
    fn new() -> Self {
        let folder = Folder::with(&[("faults.c", include_bytes!("faults.c"))]);
        let mut compile = Command::new("cc");
        compile.args(["-shared", "-fPIC", "-o", "faults.so", "faults.c", "-ldl"]).current_dir(&folder.0);
        assert!(compile.status().unwrap().success());
        Self(folder)
    }

    fn serve(&self, folder: &Folder, kind: &str, skip: usize, count: usize) -> Command {
        let mut command = folder.command(SERVE);
        command.env("LD_PRELOAD", self.0.0.path().join("faults.so")).env("FAULT_KIND", kind);
        command.env("FAULT_SWITCH", self.0.0.path().join("switch"));
        command.env("FAULT_SKIP", skip.to_string()).env("FAULT_COUNT", count.to_string());
        command
    }

    fn switch(&self, is_on: bool) {
        match is_on {
            true => self.0.write("switch", ""),
            false => drop(std::fs::remove_file(self.0.0.path().join("switch"))),
        }
    }
}

fn default_of(server: &Server) -> Model {
    Model::of(&mut server.client()).unwrap().part(&["default".to_owned()])
}

#[test]
fn a_migration_survives_a_kill_or_a_failure_at_every_write() {
    let faults = Faults::new();
    faults.switch(true);
    let expected = folder_with_store(FORMAT_1).run("dump --data data").out;
    assert_eq!(expected.lines().count(), 8);
    for kind in ["kill", "write", "sync"] {
        let cut_short = (0..).take_while(|&skip| {
            let folder = folder_with_store(FORMAT_1);
            let has_started = Server::try_spawn(&mut faults.serve(&folder, kind, skip, 1)).is_ok();
            folder.run("dump --data data").expect(0, &expected, "");
            !has_started
        });
        assert!(cut_short.count() >= 3, "{kind}");
    }
}

#[test]
fn a_failed_commit_says_what_became_of_it() {
    let (faults, mut outcomes) = (Faults::new(), BTreeSet::new());
    for (kind, calls) in [("sync", 2), ("write", 8)] {
        for (skip, count, goes_on) in
            (0..calls).flat_map(|skip| [(skip, 1, true), (skip, 999, true), (skip, 999, false)])
        {
            let folder = Folder::with(&[]);
            let mut server = Server::spawn(&mut faults.serve(&folder, kind, skip, count));
            faults.switch(true);
            let reply = server.exchange("A doubtful\n");
            if goes_on {
                faults.switch(false);
                assert_eq!(server.exchange("A later\n"), ":1\r\n");
            }
            let served = query(&mut server.client(), "doubtful").len();
            server.stop(Signal::KILL);
            faults.switch(false);

            let stored = folder.run("dump --data data").out.matches("doubtful").count();
            let outcome = [":1", "nothing was changed", "outcome is unknown"]
                .into_iter()
                .find(|text| reply.contains(text));
            match outcome.expect(&reply) {
                ":1" => assert_eq!((served, stored), (1, 1)),
                "nothing was changed" => assert_eq!((served, stored), (0, 0)),
                _ => assert!(!goes_on || served == stored),
            }
            outcomes.insert((outcome, stored));
        }
    }
    assert_eq!(outcomes.len(), 4, "{outcomes:?}");
}

#[test]
fn ping_fails_while_the_store_does_and_recovers_without_an_update() {
    let (faults, folder) = (Faults::new(), Folder::with(&[]));
    let server = Server::spawn(&mut faults.serve(&folder, "write", 0, 1 << 30));
    let ping = || folder.run(&format!("ping --timeout 100 --server {}", server.address));
    ping().expect(0, "OK\n", "");
    faults.switch(true);
    assert!(server.exchange("A x\n").starts_with("-ERR"));
    ping().expect(1, "", "store");
    server.wait_for_log("ERROR updates are failing");
    faults.switch(false);
    server.wait_for_log("the store takes updates again");
    ping().expect(0, "OK\n", "");
}

#[test]
fn kills_lose_nothing_acknowledged_and_halve_nothing() {
    /// After so many kills, the test starts over with a folder of format 1.
    const KILLS_PER_FOLDER: u64 = 10;
    let (kills, seed) = (setting("WORDSIEVE_TEST_KILLS", 20), setting("WORDSIEVE_TEST_SEED", 1));
    let (faults, mut rng) = (Faults::new(), fastrand::Rng::with_seed(seed));
    let migrated = default_of(&Server::spawn(&mut folder_with_store(FORMAT_1).command(SERVE)));
    let (mut acknowledged, mut in_doubt) = (0, 0);
    for _ in 0..kills.div_ceil(KILLS_PER_FOLDER) {
        let folder = folder_with_store(FORMAT_1);
        let mut writers = Vec::from_iter((0..3).map(|number| Writer::new(number, rng.u64(..1 << 50))));
        for round in 0..=KILLS_PER_FOLDER {
            // These starts die at a random write: in the migration, or in the repair after a kill.
            if matches!(round, 0 | 1 | 6) {
                faults.switch(true);
                drop(Server::try_spawn(&mut faults.serve(&folder, "kill", rng.usize(..24), 1)));
                continue;
            }
            faults.switch(false);
            let kind = ["kill", "write", "sync", "none"][rng.usize(..4)];
            let mut server =
                Server::spawn(&mut faults.serve(&folder, kind, rng.usize(..60), rng.usize(1..4)));
            let state = Model::of(&mut server.client()).unwrap();
            assert_eq!(state.part(&["default".to_owned()]), migrated);
            writers.iter_mut().for_each(|writer| writer.check(&state));
            if round == KILLS_PER_FOLDER {
                break;
            }
            let clients = Vec::from_iter(writers.iter().map(|_| server.client()));
            faults.switch(true);
            std::thread::scope(|threads| {
                for (writer, mut client) in writers.iter_mut().zip(clients) {
                    threads.spawn(move || while writer.write(&mut client) {});
                }
                std::thread::sleep(Duration::from_micros(rng.u64(..80_000)));
                server.stop(Signal::KILL);
            });
        }
        acknowledged += writers.iter().map(|writer| writer.acknowledged).sum::<usize>();
        in_doubt += writers.iter().map(|writer| writer.in_doubt).sum::<usize>();
    }
    println!(
        "{kills} kills: {acknowledged} transactions acknowledged and kept, {in_doubt} cut off and whole or absent"
    );
    assert!(acknowledged > 0 && in_doubt > 0);
}
