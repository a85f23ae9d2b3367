//! What servers promise when the database, the network or another server fails.

use std::sync::RwLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::super::model::{Model, Writer};
use super::super::proxy::Cut;
use super::*;

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn without_the_database_queries_go_on_and_updates_are_refused() {
    let cluster = Cluster::new();
    let proxy = Proxy::to(cluster.port);
    let (mut server, other) = (replica(proxy.port, ""), replica(cluster.port, ""));
    server.exchange("A early\n");
    for mode in [Mode::Closed, Mode::Silent] {
        proxy.set(mode);
        other.exchange(format!("A {mode:?}\n"));
        assert!(
            server.exchange("A refused\n").starts_with("-ERR nothing was changed: PostgreSQL is unavailable")
        );
        assert!(server.exchange("WS.SYNC\n").starts_with("-ERR"));
        assert_eq!(query(&mut server.client(), &format!("early refused {mode:?}")), ["early"]);
        assert!(info(&server, "postgres_connected") == 0 && info(&server, "postgres_lag_ms") > 0);
        cluster.folder.run(&format!("ping --server {}", server.address)).expect(
            1,
            "",
            "PostgreSQL is unavailable",
        );
        proxy.set(Mode::Open);
        wait_until("it catches up unasked", || query(&mut server.client(), &format!("{mode:?}")).len() == 1);
    }
    assert!(!server.exchange("INFO\n").contains(PASSWORD));
    assert_eq!(server.stop(Signal::TERM), Some(0));
    let log = server.log();
    assert!(
        log.contains("ERROR queries go on")
            && log.contains("in step with the store again")
            && !log.contains(PASSWORD)
    );
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_commit_that_is_cut_is_found_out_or_called_unknown() {
    let cluster = Cluster::new();
    let proxy = Proxy::to(cluster.port);
    let server = replica(proxy.port, "");
    for (cut, then, reply) in [
        (Cut::BeforeCommit, Mode::Open, "-ERR nothing was changed"),
        (Cut::AfterCommit, Mode::Open, ":1"),
        (Cut::BeforeCommit, Mode::Closed, "-ERR the outcome is unknown"),
        (Cut::AfterCommit, Mode::Closed, "-ERR the outcome is unknown"),
    ] {
        proxy.cut_next_commit(cut, then);
        let replies = server.exchange(format!("A {cut:?}{then:?}\n"));
        assert!(replies.starts_with(reply), "{cut:?} {then:?}: {replies}");
        proxy.set(Mode::Open);
        let found = after_sync(&server, &format!("WS.MATCH default {cut:?}{then:?}\n"));
        assert_eq!(found == ":1\r\n", cut == Cut::AfterCommit);
        // Until then it makes commits of its own, which would take the next cut.
        wait_until("it is well", || info(&server, "store_healthy") == 1);
    }
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_server_behind_the_trimmed_log_loads_afresh() {
    let cluster = Cluster::new();
    let proxy = Proxy::to(cluster.port);
    let (behind, other) = (replica(proxy.port, ""), replica(cluster.port, "--postgres-log 0.2"));
    behind.exchange("A old\nWS.CREATE gone\nWS.ADD gone a b c\n");
    proxy.set(Mode::Closed);
    other.exchange("D old\nA new\nWS.DROP gone\n");
    wait_until("the log is trimmed", || cluster.sql("SELECT count(*) FROM wordsieve.log") == "0");
    assert_eq!(cluster.sql("SELECT count(*) FROM wordsieve.words"), "1");
    other.exchange("A newer\n");
    proxy.set(Mode::Open);
    assert_eq!(
        after_sync(&behind, "Q old newer\nWS.LIST\n"),
        "*2\r\n$3\r\nnew\r\n$5\r\nnewer\r\n*1\r\n$7\r\ndefault\r\n"
    );
    assert_eq!((info(&behind, "postgres_reloads"), info(&other, "postgres_reloads")), (1, 0));
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_restored_database_is_followed_even_where_it_reaches_the_same_version() {
    let cluster = Cluster::new();
    let proxy = Proxy::to(cluster.port);
    let (away, present) = (replica(proxy.port, ""), replica(cluster.port, ""));
    away.exchange("A kept\n");
    cluster.run("pg_dump", &["-Fc", "-f", "backup", "-d", &url(cluster.port)]);
    away.exchange("A lost\n");
    proxy.set(Mode::Closed);
    after_sync(&present, "");

    let restore =
        |section| cluster.run("pg_restore", &["--section", section, "-d", &url(cluster.port), "backup"]);
    cluster.sql("DROP SCHEMA wordsieve CASCADE");
    for section in ["pre-data", "data", "post-data"] {
        assert!(present.exchange("WS.SYNC\n").starts_with("-ERR"));
        assert_eq!(query(&mut present.client(), "kept lost"), ["kept", "lost"]);
        restore(section);
    }
    assert_eq!(after_sync(&present, "A other\nQ lost\n"), ":1\r\n*0\r\n");
    proxy.set(Mode::Open);
    after_sync(&away, "");
    assert_eq!(query(&mut away.client(), "kept lost other"), ["kept", "other"]);
}

/// A connection to a server that has everything, including any commit that was still under way.
fn settled_client(server: &RwLock<Server>) -> Option<(Connection, Model)> {
    // The lock keeps the server alive, and so its port its own.
    let server = server.read().unwrap();
    let mut client = connect(&format!("redis://{}", server.address)).ok()?;
    drop(server);
    call::<usize>(&mut client, &["D", "absent"]).ok()?;
    let state = Model::of(&mut client).ok()?;
    Some((client, state))
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn three_servers_equal_the_model_after_kills_crashes_and_cuts() {
    let (seed, rounds) = (setting("WORDSIEVE_TEST_SEED", 1), setting("WORDSIEVE_TEST_ROUNDS", 30));
    let (cluster, mut rng) = (Cluster::new(), fastrand::Rng::with_seed(seed));
    let proxies = [(); 3].map(|()| Proxy::to(cluster.port));
    let start = |number: usize| replica(proxies[number].port, "--postgres-log 1");
    let servers = [0, 1, 2].map(|number| RwLock::new(start(number)));
    let mut writers = Vec::from_iter((0..6).map(|number| Writer::new(number, seed)));
    let is_over = AtomicBool::new(false);

    std::thread::scope(|threads| {
        for writer in &mut writers {
            let (servers, is_over, mut rng) = (&servers, &is_over, rng.fork());
            threads.spawn(move || {
                while !is_over.load(Relaxed) {
                    let Some((mut client, state)) = settled_client(&servers[rng.usize(..3)]) else {
                        std::thread::sleep(Duration::from_millis(20));
                        continue;
                    };
                    writer.check(&state);
                    (0..20).all(|_| writer.write(&mut client));
                }
            });
        }
        let faults = threads.spawn(|| {
            let mut rng = fastrand::Rng::with_seed(seed);
            for round in 0..rounds {
                let (number, pause) = (rng.usize(..3), Duration::from_millis(rng.u64(50..400)));
                let cut = [Cut::BeforeCommit, Cut::AfterCommit][rng.usize(..2)];
                match round % 6 {
                    0 | 3 => {
                        let mut server = servers[number].write().unwrap();
                        server.stop(Signal::KILL);
                        *server = start(number);
                    }
                    1 => {
                        cluster.crash();
                        cluster.start("");
                    }
                    2 => proxies[number].cut_next_commit(cut, Mode::Closed),
                    _ => proxies.iter().for_each(|proxy| proxy.cut_next_commit(cut, Mode::Open)),
                }
                std::thread::sleep(pause * if round % 12 == 2 { 10 } else { 1 });
                proxies.iter().for_each(|proxy| proxy.set(Mode::Open));
            }
        });
        let ended = faults.join();
        is_over.store(true, Relaxed);
        ended.unwrap();
    });

    let fresh = RwLock::new(replica(cluster.port, ""));
    let (_, expected) = settled_client(&fresh).unwrap();
    writers.iter_mut().for_each(|writer| writer.check(&expected));
    for server in servers.map(|server| server.into_inner().unwrap()) {
        after_sync(&server, "");
        assert_eq!(Model::of(&mut server.client()).unwrap(), expected);
    }
    let acknowledged: usize = writers.iter().map(|writer| writer.acknowledged).sum();
    let in_doubt: usize = writers.iter().map(|writer| writer.in_doubt).sum();
    let cuts: usize = proxies.iter().map(Proxy::cuts).sum();
    println!("{acknowledged} transactions acknowledged, {in_doubt} in doubt, {cuts} commits cut");
    assert!(acknowledged > 0 && cuts > 0);
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn behind_a_long_commit_an_update_is_refused_and_a_load_waits() {
    let cluster = Cluster::new();
    // The role's own limits are shorter than the wait.
    cluster.sql("ALTER ROLE words SET statement_timeout = '2s'; ALTER ROLE words SET lock_timeout = '1s'");
    let server = replica(cluster.port, "");
    assert!(info(&server, "store_bytes") > 0);
    cluster.folder.write("dump", "{\"dictionary\":\"loaded\"}");
    std::thread::scope(|threads| {
        threads
            .spawn(|| cluster.sql("SET statement_timeout = 0; SELECT pg_advisory_xact_lock(8606223218684028279); SELECT pg_sleep(8)"));
        let sleeping = "SELECT count(*) FROM pg_stat_activity WHERE wait_event = 'PgSleep'";
        wait_until("the lock is held", || cluster.sql(sleeping) == "1");
        let load =
            threads.spawn(|| cluster.folder.run(&format!("load dump --postgres {}", url(cluster.port))));
        assert!(server.exchange("A x\n").contains("another server is in a long commit"));
        assert_eq!(info(&server, "postgres_connected"), 1);
        load.join().unwrap().expect(0, "", "dictionaries: 1");
    });
    assert_eq!(after_sync(&server, "WS.QUERY loaded x\n"), "*0\r\n");
}
