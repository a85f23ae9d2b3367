//! Folders and compressed files.

use std::io::Write;

use super::scan;
use crate::run::{Folder, feed, utf16};

const FORMATS: [&str; 4] = ["gzip", "zstd", "xz", "bzip2"];

pub fn pack(format: &str, text: &[u8]) -> Vec<u8> {
    let mut packed = Vec::new();
    let mut encoder: Box<dyn Write + '_> = match format {
        "gzip" => Box::new(flate2::write::GzEncoder::new(&mut packed, flate2::Compression::fast())),
        "xz" => Box::new(liblzma::write::XzEncoder::new(&mut packed, 1)),
        "bzip2" => Box::new(bzip2::write::BzEncoder::new(&mut packed, bzip2::Compression::fast())),
        _ => {
            let mut encoder = zstd::Encoder::new(&mut packed, 1).unwrap();
            encoder.include_checksum(true).unwrap();
            Box::new(encoder.auto_finish())
        }
    };
    encoder.write_all(text).unwrap();
    drop(encoder);
    packed
}

#[test]
fn compressed_files_are_recognised_by_content() {
    for format in FORMATS {
        let members = [pack(format, b"a spam\nsp"), pack(format, b""), pack(format, b"am\n")].concat();
        let wide = pack(format, &utf16("spam", u16::to_be_bytes));
        let folder = Folder::with(&[("log", &members), ("wide", &wide), ("list", &pack(format, b"spam\n"))]);
        folder.run("scan -f list log wide").expect(0, "log:1:3:spam\nlog:2:1:spam\nwide:1:1:spam\n", "");
        scan(&["-e", "spam", "--replace", "_"], &members).expect(0, "a _\n_\n", "");
        assert_eq!(scan(&["-e", "absent", "--replace", "_", "--no-decompress"], &members).bytes, members);
    }
    let skippable_frame = b"\x50\x2A\x4D\x18\x01\0\0\0x";
    scan(&["-e", "spam", "--lines"], [&skippable_frame[..], &pack("zstd", b"spam")].concat())
        .expect(0, "spam\n", "");
    scan(&["-e", "spam", "--lines"], "BZh9 spam").expect(0, "BZh9 spam\n", "");
}

#[test]
fn cut_off_and_damaged_files_are_named() {
    let text = String::from_iter((0..500).map(|number| format!("spam {number}\n")));
    for format in FORMATS {
        let whole = pack(format, text.as_bytes());
        let folder = Folder::with(&[("good", b"spam")]);
        for len in [4, 10, whole.len() / 2, whole.len() - 1, whole.len() + 11] {
            folder.write("cut", &whole.repeat(2)[..len]);
            let message = format!("cannot read cut: its {format} data is cut off");
            folder.run("scan -e spam -c cut good").expect(2, "good:1\n", &message);
        }
        let mut damaged = whole.clone();
        damaged[whole.len() / 2] ^= 0x10;
        folder.write("damaged", damaged);
        folder.write("trailing", [&whole[..], b"and then some other bytes"].concat());
        for (name, flag) in [("damaged", "-c"), ("trailing", "-c"), ("trailing", "-l")] {
            let outcome = folder.run(&format!("scan -e spam {flag} {name}"));
            let message = format!("cannot read {name}: its {format} data is ");
            assert!(outcome.code == 2 && outcome.err.contains(&message), "{outcome:?}");
        }
        let cut_in_second = [pack(format, b"spam\n"), whole[..12].to_vec()].concat();
        scan(&["-e", "spam", "--lines"], cut_in_second).expect(2, "spam\n", "(standard input): its");
    }
}

#[test]
fn folders_are_searched_in_order_and_what_is_passed_over_is_named() {
    let folder = Folder::with(&[]);
    let root = folder.0.path();
    for name in ["top/b", "top/a-z", "top/built"] {
        std::fs::create_dir_all(root.join(name)).unwrap();
    }
    for name in ["top/z", "top/b/2", "top/b/10", "top/b.txt", "top/a-z/x", "top/B"] {
        folder.write(name, "spam\n");
    }
    let ordinary = "top/B\ntop/a-z/x\ntop/b/10\ntop/b/2\ntop/b.txt\ntop/z\n";
    folder.run("scan -e spam -l -r top").expect(0, ordinary, "");
    folder.run("scan -e spam -l -r").expect(0, ordinary, "");
    folder.run("scan -e spam --lines -r top/a-z").expect(0, "top/a-z/x:spam\n", "");
    folder.run("scan -e spam --lines -r top/z").expect(0, "spam\n", "");
    folder.run("scan -e spam top").expect(2, "", "-r searches folders");
    folder.run("scan -e spam -r absent").expect(2, "", "cannot read absent: No such file");

    folder.write("top/.ignore", "built\n");
    folder.write("top/built/out", "spam\n");
    folder.write("top/b/.secret", "spam\n");
    std::os::unix::fs::symlink("..", root.join("top/loop")).unwrap();
    let passed_over = "passed over top/.ignore, top/b/.secret, top/built, top/loop; --hidden and --no-ignore";
    folder.run("scan -e spam -l -r top").expect(0, ordinary, passed_over);
    let everything = "top/B\ntop/a-z/x\ntop/b/.secret\ntop/b/10\ntop/b/2\ntop/b.txt\ntop/built/out\ntop/z\n";
    folder.run("scan -e spam -l -r --hidden --no-ignore top").expect(0, everything, "passed over top/loop;");

    std::os::unix::fs::symlink("top/a-z", root.join("link")).unwrap();
    folder.run("scan -e spam -l -r link").expect(0, "link/x\n", "");
}

#[test]
fn a_file_called_dash_is_not_standard_input() {
    let folder = Folder::with(&[("-", b"spam")]);
    feed(&mut folder.command("scan -e spam -r"), "").expect(0, "./-:1:1:spam\n", "");
}

#[test]
fn zeros_that_fill_the_last_block_are_no_damage() {
    for format in ["gzip", "bzip2", "xz"] {
        for zeros in [4, 512, 200_000] {
            let padded = [pack(format, b"spam\n"), vec![0; zeros]].concat();
            scan(&["-e", "spam", "--lines"], padded.repeat(2)).expect(0, "spam\nspam\n", "");
            let trailing = [&padded[..], b"and then some other bytes"].concat();
            assert_eq!(scan(&["-e", "spam", "-c"], trailing).code, 2);
        }
    }
}

#[test]
fn the_advice_for_a_long_zstd_window_names_the_flag_that_zstd_needs() {
    // A frame that asks for a window of 1 GiB, and holds one raw byte.
    let frame = b"\x28\xB5\x2F\xFD\x00\xA0\x09\x00\x00x";
    scan(&["-e", "x"], frame).expect(2, "", "pipe it through zstd -dc --long=31");
}

#[test]
fn many_small_files_keep_their_order_around_large_ones() {
    let folder = Folder::with(&[]);
    let mut expected = String::new();
    for number in 0..300 {
        let lines = if number % 70 == 37 { 120_000 } else { number };
        folder.write(&format!("{number:03}"), "spam\n".repeat(lines));
        expected += &format!("{number:03}:{lines}\n");
    }
    folder.run("scan -e spam -r -c --threads 3").expect(0, &expected, "");
}
