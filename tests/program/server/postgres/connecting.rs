//! Connection strings, several hosts, and TLS to the database.

use std::net::TcpListener;

use super::super::tls::certificate_request;
use super::*;
use crate::run::{Outcome, feed};

/// Runs `dump` in the cluster's folder, where `ca.crt` stands in for the system's authorities.
fn dump(cluster: &Cluster, connection_string: &str) -> Outcome {
    let mut command = cluster.folder.command("dump");
    feed(command.env("WORDSIEVE_POSTGRES", connection_string).env("SSL_CERT_FILE", "ca.crt"), "")
}

fn openssl(cluster: &Cluster, line: &str) {
    cluster.run("openssl", &Vec::from_iter(line.split_whitespace()));
}

fn restart_with_certificate(cluster: &Cluster, name: &str, more: &str) {
    cluster.stop("fast");
    cluster.start(&format!("-c ssl=on -c ssl_cert_file=../{name}.crt -c ssl_key_file=../{name}.key {more}"));
}

fn pairs(cluster: &Cluster, more: &str) -> String {
    format!("port={} user=words password={PASSWORD} dbname=postgres {more}", cluster.port)
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_connection_string_means_what_it_means_to_psql() {
    let cluster = Cluster::new();
    drop(replica(cluster.port, ""));
    let (port, socket_folder) = (cluster.port, cluster.folder.0.path().display());
    let login = format!("postgres://words:{PASSWORD}@");
    let with = |more: &str| pairs(&cluster, &format!("host=127.0.0.1 {more}"));
    let accepted = [
        with("sslmode = disable"),
        with("target_session_attrs=primary gssencmode=disable client_encoding=LATIN1"),
        with("target_session_attrs=prefer-standby gssencmode=prefer"),
        with(
            "keepalives=1 keepalives_idle=5 keepalives_interval=2 keepalives_count=3 tcp_user_timeout=60000",
        ),
        with(r"application_name='a \' b' options=-c\ work_mem=8MB"),
        pairs(&cluster, &format!("host={socket_folder} sslmode=require")),
        format!("{login}127.0.0.1/postgres?port={port}"),
        format!("{login}/postgres?host={socket_folder}&port={port}&sslmode=verify-full"),
    ];
    let refused = [
        (with("sslmode = require"), "does not support TLS"),
        (with("application_name=a\tsslmode=require"), "does not support TLS"),
        (with("application_name=a\nsslmode=\r\n'require'"), "does not support TLS"),
        (with("sslmode=disable sslmode=require"), "does not support TLS"),
        (with("sslmode=Require"), "sslmode is disable"),
        (with("sslmode=''"), "sslmode is disable"),
        (with("gssencmode=require"), "is not supported"),
        (with("target_session_attrs=standby"), "is not a standby"),
        (format!("{}?ssl=true", url(port)), "does not support TLS"),
        (format!("{}?ssl%6Dode=require", url(port)), "does not support TLS"),
    ];
    for text in accepted {
        let outcome = dump(&cluster, &text);
        assert!(outcome.code == 0 && cluster.psql_connects(&text), "{text:?}: {}", outcome.err);
    }
    for (text, cause) in refused {
        dump(&cluster, &text).expect(2, "", cause);
        assert!(!cluster.psql_connects(&text), "{text:?}");
    }
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_host_that_accepts_and_stays_silent_gives_way_to_the_next() {
    let (cluster, silent) = (Cluster::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let hosts = format!("{},127.0.0.1", silent.local_addr().unwrap());
    let server = server_at(&url(cluster.port).replace("127.0.0.1", &hosts), "");
    assert_eq!(server.exchange("A x\n"), ":1\r\n");
    let alone = format!("{}?connect_timeout=1", url(silent.local_addr().unwrap().port()));
    dump(&cluster, &alone).expect(2, "", "no answer came within 1s");
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn the_system_s_authorities_always_come_with_the_name_check() {
    let cluster = Cluster::new();
    drop(replica(cluster.port, ""));
    openssl(&cluster, &certificate_request("ca", ""));
    let signed =
        "-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=DNS:db.test";
    openssl(&cluster, &certificate_request("db", signed));
    restart_with_certificate(&cluster, "db", "");
    let to = |more: &str| dump(&cluster, &pairs(&cluster, &format!("hostaddr=127.0.0.1 {more}")));
    for mode in [
        "sslmode=verify-ca",
        "sslmode=verify-ca sslrootcert=system",
        "sslmode=require sslrootcert=system",
        "sslrootcert=system",
    ] {
        assert_eq!(to(&format!("host=db.test {mode}")).code, 0, "{mode}");
        to(&format!("host=else.test {mode}")).expect(2, "", "not valid for name");
    }
    assert_eq!([to("sslmode=require").code, to("sslmode=verify-ca sslrootcert=ca.crt").code], [0, 0]);

    cluster.folder.write("data/pg_hba.conf", "hostnossl all all 127.0.0.1/32 scram-sha-256\n");
    restart_with_certificate(&cluster, "db", "");
    assert_eq!([to("sslmode=prefer").code, to("sslmode=require").code], [0, 2]);
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_certificate_of_version_1_works_unless_its_name_must_be_checked() {
    let cluster = Cluster::new();
    drop(replica(cluster.port, ""));
    openssl(&cluster, &certificate_request("ca", ""));
    openssl(&cluster, "req -new -nodes -subj /CN=db.test -keyout old.key -out old.csr");
    // Newer releases of openssl make version 3 unless they are asked, and older ones lack the flag.
    let is_new = cluster.run("sh", &["-c", "openssl req -help 2>&1"]).contains("-x509v1");
    let sign = if is_new { "req -x509v1 -config /dev/null -key" } else { "x509 -req -signkey" };
    openssl(&cluster, &format!("{sign} old.key -in old.csr -out old.crt"));
    assert!(cluster.run("openssl", &["x509", "-in", "old.crt", "-text"]).contains("Version: 1"));

    restart_with_certificate(&cluster, "old", "");
    let to =
        |more: &str| dump(&cluster, &pairs(&cluster, &format!("host=db.test hostaddr=127.0.0.1 {more}")));
    for more in [
        "sslmode=prefer channel_binding=require",
        "sslmode=require",
        "sslmode=require ssl_max_protocol_version=TLSv1.2",
        "sslmode=verify-ca sslrootcert=old.crt",
    ] {
        let outcome = to(more);
        assert_eq!(outcome.code, 0, "{more}: {}", outcome.err);
    }
    for more in ["sslmode=verify-full sslrootcert=old.crt", "sslmode=verify-ca sslrootcert=ca.crt"] {
        to(more).expect(2, "", "make one of version 3");
    }
}
