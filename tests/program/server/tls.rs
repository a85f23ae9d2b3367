//! TLS for clients. `clients.py` tries it with Redis's own clients.

use super::dumps::{DUMP, sorted_lines};
use super::*;
use crate::run::feed;

/// Arguments of `openssl req` for a certificate that the authority `ca` signs for this address.
const SIGNED: &str =
    "-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE -addext subjectAltName=IP:127.0.0.1";
const SERVE: &str = "--tls-cert server.crt --tls-key server.key";

/// The arguments of `openssl` that make `name.crt` and `name.key`.
pub fn certificate_request(name: &str, more: &str) -> String {
    format!(
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} -keyout {name}.key -out {name}.crt {more}"
    )
}

fn certify(folder: &Folder, name: &str, more: &str) {
    let mut openssl = Command::new("openssl");
    let made =
        openssl.args(certificate_request(name, more).split_whitespace()).current_dir(&folder.0).output();
    assert!(made.as_ref().unwrap().status.success(), "{made:?}");
}

#[test]
#[ignore = "needs openssl; .ci/server runs it"]
fn dump_load_and_ping_go_through_tls_and_check_the_certificate() {
    let large = format!("{{\"word\":\"{}\"}}\n{{\"end\"", "x".repeat(3 << 20));
    let (folder, dump) = (Folder::with(&[]), DUMP.replace("{\"end\"", &large));
    certify(&folder, "ca", "");
    certify(&folder, "other", "");
    certify(&folder, "server", SIGNED);
    let server = Server::start(&folder, SERVE);
    let at = format!("--server {}", server.address);
    feed(&mut folder.command(&format!("load {at} --tls-ca ca.crt")), &dump).expect(0, "", "dictionaries: 3");
    assert!(sorted_lines(&folder.run(&format!("dump {at} --tls-ca ca.crt")).out) == sorted_lines(&dump));

    let ping = |options: &str| folder.command(&format!("ping --timeout 100 {at} {options}"));
    feed(ping("--tls").env("SSL_CERT_FILE", "ca.crt"), "").expect(0, "OK\n", "");
    feed(&mut ping("--tls-ca other.crt"), "").expect(1, "", "UnknownIssuer");
    feed(&mut ping("--tls-ca ca.crt --tls-name else.test"), "").expect(1, "", "not valid for name");
    feed(&mut ping(""), "").expect(1, "", "this port takes only TLS");
    assert_eq!(server.exchange("A x\n"), "-ERR this port takes only TLS\r\n");
}

#[test]
#[ignore = "needs openssl; .ci/server runs it"]
fn a_hangup_reloads_the_certificate_unless_it_is_bad() {
    let folder = Folder::with(&[]);
    certify(&folder, "server", "-addext subjectAltName=IP:127.0.0.1");
    folder.write("first.crt", folder.read("server.crt"));
    let server = Server::start(&folder, SERVE);
    let trusts = |file: &str| {
        folder.run(&format!("ping --timeout 100 --server {} --tls-ca {file}", server.address)).code == 0
    };

    certify(&folder, "ca", "");
    folder.write("server.key", folder.read("ca.key"));
    server.signal(Signal::HUP);
    server.wait_for_log("the old certificate stays: the key in server.key does not fit");
    assert_eq!([trusts("first.crt"), trusts("ca.crt")], [true, false]);
    folder.run(&format!("serve --listen 127.0.0.1:0 {SERVE}")).expect(2, "", "does not fit the certificate");

    certify(&folder, "server", SIGNED);
    server.signal(Signal::HUP);
    server.wait_for_log("the certificate is reloaded");
    assert_eq!([trusts("first.crt"), trusts("ca.crt")], [false, true]);
}

#[test]
#[ignore = "needs openssl; .ci/server runs it"]
fn a_client_that_stalls_in_the_handshake_is_closed() {
    let folder = Folder::with(&[]);
    certify(&folder, "server", "");
    let server = Server::start(&folder, &format!("{SERVE} --stall-timeout 0.3"));
    let mut socket = server.socket();
    socket.write_all(b"\x16\x03\x01").unwrap();
    assert_eq!(read_to_end(socket), "");
    server.wait_for_log("the TLS handshake took over 300ms");
}
