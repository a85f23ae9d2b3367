//! `--in-place` and `--output-dir`.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};

use super::files::pack;
use super::scan;
use crate::run::{Folder, feed, utf16};

fn names(folder: &Folder, below: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.0.path().join(below)).unwrap();
    let mut names = Vec::from_iter(entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()));
    names.sort();
    names
}

#[test]
fn in_place_replaces_the_files_that_have_a_match() {
    let large = "a spam b\n".repeat(100_000);
    let folder = Folder::with(&[
        ("words", b"spam"),
        ("a", "\u{FEFF}spam\r\n".as_bytes()),
        ("clean", b"ham"),
        ("large", large.as_bytes()),
    ]);
    let path = |name: &str| folder.0.path().join(name);
    fs::set_permissions(path("a"), Permissions::from_mode(0o640)).unwrap();
    symlink("a", path("link")).unwrap();
    let inode = |name: &str| path(name).metadata().unwrap().ino();
    let before = [inode("a"), inode("clean")];

    // A file that is named twice is rewritten once.
    folder.run("scan -f words --replace <spam> --in-place link a clean large").expect(0, "", "");
    assert_eq!(folder.read("a"), "\u{FEFF}<spam>\r\n".as_bytes());
    assert!(folder.read("large") == large.replace("spam", "<spam>").as_bytes());
    assert!(inode("a") != before[0] && inode("clean") == before[1] && path("link").is_symlink());
    assert_eq!(path("a").metadata().unwrap().mode() & 0o777, 0o640);
    assert_eq!(names(&folder, "."), ["a", "clean", "large", "link", "words"]);

    folder.run("scan -f words --mask * --in-place clean").expect(1, "", "");
    fs::hard_link(path("a"), path(".other")).unwrap();
    let outcome = folder.run("scan -f words --mask * --in-place -r");
    outcome.expect(0, "", "words is a word list, and stays as it is");
    assert!(outcome.err.contains("a had other hard links"), "{outcome:?}");
    assert_eq!(folder.read("words"), b"spam");
}

#[test]
fn a_file_is_written_back_in_its_own_form() {
    let wide = |text| utf16(text, u16::to_be_bytes);
    let folder = Folder::with(&[("wide", &wide("𐐀 spam")), ("latin", b"caf\xE9 spam")]);
    folder.run("scan -e spam --redact é --in-place --encoding latin1 wide latin").expect(0, "", "");
    assert_eq!([folder.read("wide"), folder.read("latin")], [wide("𐐀 é"), b"caf\xE9 \xE9".to_vec()]);

    for format in ["gzip", "zstd", "xz", "bzip2"] {
        let packed = pack(format, b"a spam\n");
        folder.write("packed", &packed);
        folder.run("scan -e spam --redact # --in-place packed").expect(0, "", "");
        assert_eq!(folder.read("packed")[..3], packed[..3]);
        scan(&["--lines", "-e", "a"], folder.read("packed")).expect(0, "a #\n", "");
    }
}

#[test]
fn a_file_that_cannot_be_rewritten_is_named_and_untouched() {
    let packed = pack("gzip", "spam\n".repeat(200_000).as_bytes());
    let cases: [(&[u8], &str, &str); 8] = [
        (&packed[..packed.len() - 4], "", "cut off"),
        (b"\"spam\"\nspam\n", "--jsonl", "not all of its lines are JSON"),
        (b"spam \x82\xA0", "--encoding shift_jis", "Shift_JIS cannot be written back"),
        (b"spam \xE9", "--encoding latin1", "the replacement cannot be written in windows-1252"),
        (b"\xFF\xFEs\0p\0a\0m\0\0\xD8", "", "cannot be decoded"),
        (b"PK\x03\x04\x14\0", "", "it is packed in a format"),
        (b"s\0p\0a\0m\0", "", "it looks like UTF-16"),
        (b"\x7FELF\x02\x01\0spam", "", "-a rewrites it"),
    ];
    for (bytes, flags, cause) in cases {
        let folder = Folder::with(&[("bad", bytes), ("good", &utf16("\"spam\"", u16::to_le_bytes))]);
        let outcome = folder.run(&format!("scan -e spam --redact █ --in-place {flags} bad good"));
        outcome.expect(2, "", cause);
        assert!(outcome.err.contains(" bad: ") && folder.read("bad") == bytes, "{outcome:?}");
        assert_eq!(folder.read("good"), utf16("\"█\"", u16::to_le_bytes));
        assert_eq!(names(&folder, "."), ["bad", "good"]);
    }
    let folder = Folder::with(&[("binary", b"\x01\0spam"), ("words", b"spam")]);
    folder.run("scan -e spam --mask x --in-place -a binary").expect(0, "", "");
    assert_eq!(folder.read("binary"), b"\x01\0xxxx");
    folder.run("scan -f words --mask x --in-place words").expect(2, "", "would overwrite a word list");
    folder.run("scan -e spam --mask x --in-place").expect(2, "", "not standard input");
    folder.run("scan -e spam --mask x --in-place .").expect(2, "", "-r searches folders");
    folder.run("scan -e spam --in-place binary").expect(2, "", "--redact");
}

#[test]
fn an_output_folder_gets_every_file_under_its_path() {
    let folder = Folder::with(&[("a", b"spam")]);
    fs::create_dir_all(folder.0.path().join("logs/old")).unwrap();
    folder.write("logs/a", "ham");
    folder.write("logs/old/b", "a spam");
    for _ in 0..2 {
        folder.run("scan -e spam --mask * -r --output-dir out").expect(0, "", "");
        assert_eq!(names(&folder, "out"), ["a", "logs"]);
    }
    let written = ["out/a", "out/logs/a", "out/logs/old/b", "a"].map(|name| folder.read(name));
    assert_eq!(written, [&b"****"[..], b"ham", b"a ****", b"spam"]);

    let mut outside = folder.command("scan -e spam --mask * -r --output-dir new logs/../a");
    feed(outside.arg(folder.0.path().join("logs/old")), "").expect(0, "", "");
    assert_eq!([names(&folder, "new"), names(&folder, "new/old")], [vec!["a", "old"], vec!["b"]]);

    folder.run("scan -e spam --mask * --output-dir new a logs/old/../a").expect(2, "", "has taken");
    folder.run("scan -e spam --mask * --output-dir . a").expect(2, "", "--in-place replaces files");
    assert_eq!([folder.read("new/a"), folder.read("a")], [b"****", b"spam"]);
}
