//! What servers promise while the database is well.

use super::super::dumps::{DUMP, sorted_lines};
use super::super::model::{Model, pipeline, random_command, show};
use super::super::tls::certificate_request;
use super::*;

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn servers_that_start_together_share_one_order_of_updates() {
    let cluster = Cluster::new();
    let starting = [cluster.port; 3].map(|port| std::thread::spawn(move || replica(port, "-i")));
    let servers = starting.map(|server| server.join().unwrap());
    let mut clients = servers.each_ref().map(Server::client);
    let (mut model, mut rng) = (Model::of(&mut clients[0]).unwrap(), fastrand::Rng::with_seed(15));
    let names = ["default", "one", "two"].map(str::to_owned);
    for _ in 0..200 {
        let commands = Vec::from_iter((0..rng.usize(1..8)).map(|_| random_command(&mut rng, &names)));
        let client = &mut clients[rng.usize(..3)];
        assert_eq!(ask(client, "WS.SYNC"), "OK");
        let replies = redis::Value::Array(pipeline(client, &commands).unwrap());
        assert_eq!(show(&replies), model.run_all(&commands), "{commands:?}");
    }
    assert_eq!(Model::of(&mut replica(cluster.port, "-i").client()).unwrap(), model);

    // Each word is new to exactly one of the servers that race to add it.
    let racing = clients.map(|mut client| {
        std::thread::spawn(move || {
            (0..200).map(|n| change(&mut client, &["A", &format!("<{n}>")])).sum::<usize>()
        })
    });
    assert_eq!(racing.map(|added| added.join().unwrap()).iter().sum::<usize>(), 200);
    for server in &servers {
        wait_until("it follows unasked", || query(&mut server.client(), "<199>").len() == 1);
        assert_eq!(info(server, "postgres_reloads"), 0);
    }
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn words_labels_and_names_are_any_bytes() {
    let cluster = Cluster::new();
    let (first, follower) = (replica(cluster.port, ""), replica(cluster.port, ""));
    let mut rng = fastrand::Rng::with_seed(1);
    let long = Vec::from_iter((0..100_000).map(|_| rng.u8(..)));
    let (name, label) = (&b"\0'; DROP SCHEMA wordsieve; --\xff"[..], [&long[..], b"\0"].concat());
    let mut client = first.client();
    redis::cmd("WS.CREATE").arg(name).arg("SKIP").arg("\u{1}\0").exec(&mut client).unwrap();
    redis::cmd("WS.SET").arg(name).arg(&long).arg(&label).arg(name).arg("").exec(&mut client).unwrap();
    assert_eq!(redis::cmd("WS.DEL").arg(name).arg(name).query(&mut client), Ok(1));
    after_sync(&follower, "");
    for server in [&follower, &replica(cluster.port, "")] {
        let listed = redis::cmd("WS.WORDS").arg(name).arg(0).arg("LABELS").query(&mut server.client());
        assert!(listed == Ok((0, vec![vec![long.clone(), label.clone()]])));
    }
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn dictionaries_move_between_a_folder_and_a_database() {
    let (cluster, folder) = (Cluster::new(), Folder::with(&[("dump", DUMP.as_bytes())]));
    let at = format!("--postgres {}", url(cluster.port));
    folder.run(&format!("dump {at}")).expect(2, "", "holds no schema wordsieve");
    let server = replica(cluster.port, "");
    folder.run(&format!("load dump {at}")).expect(0, "", "dictionaries: 3");
    after_sync(&server, "");
    assert_eq!(
        sorted_lines(&folder.run(&format!("dump --server {}", server.address)).out),
        sorted_lines(DUMP)
    );
    folder.run(&format!("dump {at} -o copy")).expect(0, "", "");
    folder.run("load copy --data data").expect(0, "", "dictionaries: 3");
    folder.run("dump --data data").expect(0, DUMP, "");
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn a_database_that_does_not_fit_is_refused() {
    let (cluster, folder) = (Cluster::new(), Folder::with(&[]));
    let running = replica(cluster.port, "-w");
    let serve = format!("serve --listen 127.0.0.1:0 --postgres {}", url(cluster.port));
    folder.run(&serve).expect(2, "", "it was made with -w alone");
    folder.run(&format!("{serve} --data data")).expect(2, "", "give only one");
    let outcome = folder.run(&serve.replace(PASSWORD, "wrong-s3cret"));
    assert!(
        outcome.code == 2 && outcome.err.contains("authentication failed") && !outcome.err.contains("s3cret")
    );

    cluster.sql("UPDATE wordsieve.head SET format = 2");
    folder.run(&format!("{serve} -w")).expect(2, "", "has format 2");
    assert!(running.exchange("A x\n").contains("has format 2"));
}

#[test]
#[ignore = "needs PostgreSQL; .ci/server runs it"]
fn tls_is_checked_as_far_as_the_url_asks() {
    let cluster = Cluster::new();
    let folder = &cluster.folder;
    drop(replica(cluster.port, ""));
    let dump = |host: &str, parameters: &str| {
        folder.run(&format!(
            "dump --postgres {}?hostaddr=127.0.0.1&{parameters}",
            url(cluster.port).replace("127.0.0.1", host)
        ))
    };
    dump("db.test", "sslmode=require").expect(2, "", "does not support TLS");

    let certify = |name: &str, more: &str| {
        cluster.run("openssl", &Vec::from_iter(certificate_request(name, more).split_whitespace()))
    };
    certify("ca", "");
    certify("other", "");
    certify(
        "db",
        "-CA ca.crt -CAkey ca.key -addext subjectAltName=DNS:db.test -addext basicConstraints=CA:FALSE",
    );
    folder.write("data/pg_hba.conf", "hostssl all all 127.0.0.1/32 scram-sha-256\n");
    cluster.crash();
    cluster.start("-c ssl=on -c ssl_cert_file=../db.crt -c ssl_key_file=../db.key");

    for (host, parameters, code) in [
        ("db.test", "sslmode=disable", 2),
        ("db.test", "sslmode=prefer", 0),
        ("db.test", "sslmode=require&channel_binding=require", 0),
        ("db.test", "sslmode=require&sslrootcert=other.crt", 2),
        ("db.test", "sslmode=verify-full", 2),
        ("db.test", "sslmode=verify-full&sslrootcert=ca.crt", 0),
        ("else.test", "sslmode=verify-full&sslrootcert=ca.crt", 2),
        ("else.test", "sslmode=verify-ca&sslrootcert=ca.crt", 0),
    ] {
        let outcome = dump(host, parameters);
        assert_eq!(outcome.code, code, "{host} {parameters}: {}", outcome.err);
    }
}
