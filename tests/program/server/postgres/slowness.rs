//! Frozen servers, slow links, and a role's own time limits.

use std::time::{Duration, Instant};

use super::*;

/// It does not compress.
fn noise(bytes: usize) -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..bytes).map(|_| rng.alphanumeric()).collect()
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_server_that_freezes_inside_a_statement_loses_the_lock() {
    let cluster = Cluster::new();
    let proxy = Proxy::to(cluster.port);
    let (frozen, other) = (replica(proxy.port, ""), replica(cluster.port, ""));
    proxy.fall_silent_after(1_200_000);
    let mut socket = frozen.socket();
    socket.write_all(format!("A {}\n", noise(12 << 20)).as_bytes()).unwrap();
    wait_until("the statement is cut off", || proxy.is_silent());
    frozen.signal(Signal::STOP);
    let frozen_at = Instant::now();
    assert!(other.exchange("A early\n").contains("another server is in a long commit"));
    let inside = "SELECT count(*) FROM pg_stat_activity WHERE state = 'active' AND wait_event = 'ClientRead'";
    assert_eq!(cluster.sql(inside), "1");

    // The promise is 15 seconds. An update that starts by then must succeed, however busy this machine is.
    std::thread::sleep(Duration::from_secs(11).saturating_sub(frozen_at.elapsed()));
    assert_eq!(other.exchange("A late\n"), ":1\r\n");
    frozen.signal(Signal::CONT);
    proxy.set(Mode::Open);
    socket.shutdown(Shutdown::Write).unwrap();
    assert!(read_to_end(socket).starts_with("-ERR nothing was changed"));
    assert_eq!(after_sync(&frozen, "WORDS 0\n"), "*2\r\n$1\r\n0\r\n*1\r\n$4\r\nlate\r\n");
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_large_load_over_a_slow_link_is_neither_timed_out_nor_taken_for_frozen() {
    let cluster = Cluster::new();
    let [loading, following] = [(); 2].map(|()| Proxy::to(cluster.port));
    let (follower, impatient) = (replica(following.port, ""), replica(cluster.port, ""));
    [&loading, &following].iter().for_each(|proxy| proxy.limit_to(20_000_000));
    let (word, label) = (noise(15 << 20), noise(1 << 20));
    let entry = format!("{{\"word\":\"{word}\",\"label\":\"{label}\"}}");
    cluster.folder.write("dump", format!("{{\"dictionary\":\"large\"}}\n{entry}"));
    std::thread::scope(|threads| {
        let load =
            threads.spawn(|| cluster.folder.run(&format!("load dump --postgres {}", url(loading.port))));
        wait_until("the load ends", || {
            impatient.exchange("D absent\n");
            load.is_finished()
        });
        load.join().unwrap().expect(0, "", "dictionaries: 1");
    });
    assert!(
        after_sync(&follower, "WS.WORDS large 0 LABELS\n")
            .ends_with(&format!("{word}\r\n$1048576\r\n{label}\r\n"))
    );
    assert_eq!(info(&follower, "postgres_reloads"), 0);
    assert!(cluster.folder.run(&format!("dump --postgres {}", url(cluster.port))).out.contains(&entry));

    drop(follower);
    assert_eq!(impatient.exchange(format!("WS.DEL large {word}\n")), ":1\r\n");
    assert_eq!(cluster.sql("SELECT count(*) FROM wordsieve.words"), "0");
}
