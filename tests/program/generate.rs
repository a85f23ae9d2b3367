//! `generate`, with `grade` as the judge of what it writes.

use std::path::Path;

use crate::run::{Folder, utf16};

fn generate_and_grade(folder: &Folder, protocol: &str, options: &str) {
    folder.run(&format!("generate set --protocol {protocol} {options}")).expect(0, "", "");
    let outcome = folder.run(&format!("grade --protocol {protocol} set.init set.work set.result"));
    assert!(outcome.code == 0, "{protocol} {options}: {outcome:?}");
    assert!(folder.read("set.result").contains(&b'|'), "{protocol} {options}: no answer has two words");
}

#[test]
fn every_preset_gives_answers_that_the_engine_agrees_with() {
    let folder = Folder::with(&[]);
    for preset in ["contest", "signal", "million", "churn", "few", "giant", "long", "dna", "nested"] {
        for protocol in ["signal", "ngram"] {
            generate_and_grade(
                &folder,
                protocol,
                &format!("--preset {preset} --words 60 --commands 50 --query-length 30000"),
            );
        }
    }
}

#[test]
fn the_samples_are_what_their_commands_make() {
    let (folder, samples) = (Folder::with(&[]), Path::new(env!("CARGO_MANIFEST_DIR")).join("workload"));
    let readme = std::fs::read_to_string(samples.join("README.md")).unwrap();
    let commands: Vec<_> =
        readme.lines().filter_map(|line| line.strip_prefix("wordsieve generate workload/")).collect();
    assert!(commands.len() >= 3);
    for command in commands {
        folder.run(&format!("generate {command}")).expect(0, "", "");
        for extension in ["init", "work", "result"] {
            let name = format!("{}.{extension}", command.split(' ').next().unwrap());
            assert!(folder.read(&name) == std::fs::read(samples.join(&name)).unwrap(), "{name} differs");
        }
    }
}

#[test]
fn words_and_text_come_from_the_users_files() {
    let text = "Un café noir, s'il vous plaît.\r\nLe thé | est prêt.\r\n".repeat(3);
    let folder = Folder::with(&[
        ("list", &utf16("café\r\nthé\r\n noir \r\nLe\r\n", u16::to_le_bytes)),
        ("text", text.as_bytes()),
    ]);
    let small = "--commands 40 --query-length 1-200";
    generate_and_grade(&folder, "signal", &format!("--words-from list --text-from text {small}"));
    let init = String::from_utf8(folder.read("set.init")).unwrap();
    assert!(
        init.starts_with("3\n")
            && init.lines().skip(1).all(|word| ["café", "thé", "noir", "Le"].contains(&word))
    );
    generate_and_grade(&folder, "ngram", &format!("--text-from text --words 20 {small}"));
    generate_and_grade(&folder, "signal", &format!("--text-from text --words 20 --word-length 2-5 {small}"));
    assert!(String::from_utf8(folder.read("set.work")).is_ok(), "no character is cut");
}

#[test]
fn a_failure_leaves_the_old_files() {
    let folder = Folder::with(&[("set.init", b"old\n")]);
    folder.run("generate set --alphabet ab --word-length 2").expect(2, "", "only 4 different words");
    folder.run("generate set --words-from set.init").expect(2, "", "both an input and an output");
    folder.run("generate set --alphabet a|").expect(2, "", "without |");
    folder.run("generate set --word-length 9-3").expect(2, "", "MIN-MAX");
    assert_eq!(
        (folder.read("set.init"), folder.0.path().read_dir().unwrap().count()),
        (b"old\n".to_vec(), 1)
    );
}
