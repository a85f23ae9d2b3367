//! Servers behind a PgBouncer that pools by transaction.

use super::cluster::free_port;
use super::*;

/// Stopped when dropped.
struct PgBouncer {
    child: Child,
    port: u16,
}

impl PgBouncer {
    /// All its clients share one connection to the database.
    fn before(cluster: &Cluster) -> Self {
        let port = free_port();
        cluster.folder.write("users", format!("\"words\" \"{PASSWORD}\"\n"));
        let settings = [
            "[databases]",
            &format!("postgres = host=127.0.0.1 port={}", cluster.port),
            "[pgbouncer]",
            "listen_addr = 127.0.0.1",
            &format!("listen_port = {port}"),
            "unix_socket_dir =",
            "auth_type = scram-sha-256",
            "auth_file = users",
            "pool_mode = transaction",
            "default_pool_size = 1",
            "logfile = pgbouncer.log\n",
        ];
        cluster.folder.write("pgbouncer.ini", settings.join("\n"));
        let pooler =
            Self { child: cluster.command("pgbouncer", &["-q", "pgbouncer.ini"]).spawn().unwrap(), port };
        wait_until("PgBouncer listens", || cluster.psql_connects(&url(port)));
        pooler
    }
}

impl Drop for PgBouncer {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn servers_that_only_poll_leave_nothing_on_a_pooled_connection() {
    let cluster = Cluster::new();
    let pooler = PgBouncer::before(&cluster);
    let pooled_sql =
        |statement: &str| cluster.run("psql", &["-XAtq", "-d", &url(pooler.port), "-c", statement]);
    let [one, other] = [(); 2].map(|()| replica(pooler.port, "--postgres-poll-only"));
    assert_eq!(one.exchange(format!("A first\nA {}\n", "x".repeat(600_000))), ":1\r\n:1\r\n");
    wait_until("the other follows unasked", || info(&other, "words") == 2);
    assert_eq!(other.exchange("A first\nA second\n"), ":0\r\n:1\r\n");
    cluster.folder.write("dump", "{\"dictionary\":\"loaded\"}");
    cluster.folder.run(&format!("load dump --postgres {}", url(pooler.port))).expect(
        0,
        "",
        "dictionaries: 1",
    );
    assert_eq!(after_sync(&one, "WS.MATCH default second\nWS.MATCH loaded x\n"), ":1\r\n:0\r\n");

    let channels = "SELECT count(*) FROM pg_listening_channels()";
    assert_eq!(pooled_sql(channels), "0");
    assert_eq!(
        pooled_sql("SELECT current_setting('lock_timeout'), current_setting('wordsieve.part_1')"),
        "0|"
    );
    let _listening = replica(pooler.port, "");
    assert_eq!(pooled_sql(channels), "1", "without the flag, the next client inherits the LISTEN");
}
