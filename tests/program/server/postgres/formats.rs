//! Databases as released versions left them. Each fixture is the SQL of the schema after one `load`.

use super::super::dumps::{DUMP, sorted_lines};
use super::super::options::{DUMP_WITH_OPTIONS, check_matches};
use super::*;

const FIXTURES: [(&str, &str); 2] = [
    (include_str!("../../../fixtures/postgres-1.sql"), DUMP),
    (include_str!("../../../fixtures/postgres-1-options.sql"), DUMP_WITH_OPTIONS),
];

/// All that a server of another release reads, but for the random ids and stamps.
fn stored(cluster: &Cluster) -> String {
    let mut log = cluster.sql("SELECT encode(changes, 'hex') FROM wordsieve.log");
    for id in cluster.sql("SELECT lpad(to_hex(id), 16, '0') FROM wordsieve.dictionaries").lines() {
        log = log.replace(id, "ID");
    }
    let tables = cluster.sql(
        "SELECT format, version, name, flags, skip, word_chars, allowed, digest, word, label
        FROM wordsieve.head, wordsieve.dictionaries LEFT JOIN wordsieve.words ON dictionary = id
        ORDER BY name, allowed, word",
    );
    format!("{log}\n{tables}")
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn each_format_opens_whole_and_is_still_what_a_load_writes() {
    let cluster = Cluster::new();
    let at = format!("--postgres {}", url(cluster.port));
    for (fixture, dump) in FIXTURES {
        cluster.sql(fixture);
        assert_eq!(sorted_lines(&cluster.folder.run(&format!("dump {at}")).out), sorted_lines(dump));
        let released = stored(&cluster);
        assert_eq!(replica(cluster.port, "").exchange("A x\n"), ":1\r\n");

        cluster.sql("DROP SCHEMA wordsieve CASCADE");
        cluster.folder.write("dump", dump);
        cluster.folder.run(&format!("load dump {at}")).expect(0, "", "dictionaries: 3");
        assert_eq!(stored(&cluster), released);
        cluster.sql("DROP SCHEMA wordsieve CASCADE");
    }

    let follower = replica(cluster.port, "");
    cluster.folder.run(&format!("load dump {at}")).expect(0, "", "dictionaries: 3");
    after_sync(&follower, "");
    check_matches(&follower);
    assert_eq!(info(&follower, "postgres_reloads"), 0);
}
