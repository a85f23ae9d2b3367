//! The console examples of the docs, run in order as a reader would type them.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::run::{BINARY, Folder, feed};

/// Its examples need Redis clients, so `server/manual.py` runs them.
const SERVER_PAGE: &str = "server.md";

struct Example {
    command: String,
    output: String,
}

fn examples(page: &str) -> Vec<Example> {
    let mut examples: Vec<Example> = Vec::new();
    let mut is_in_block = false;
    for line in page.lines() {
        if line.starts_with("```") {
            is_in_block = line == "```console";
        } else if !is_in_block {
            continue;
        } else if let Some(command) = line.strip_prefix("$ ") {
            examples.push(Example { command: command.to_owned(), output: String::new() });
        } else {
            examples.last_mut().expect("a block starts with a command").output += &format!("{line}\n");
        }
    }
    examples
}

/// What a terminal would show, warnings included.
fn run_in_shell(folder: &Folder, command: &str) -> String {
    let programs = Path::new(BINARY).parent().unwrap().display();
    let path = format!("{programs}:{}", std::env::var("PATH").unwrap());
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(format!("exec 2>&1; {command}")).current_dir(&folder.0).env_clear().env("PATH", path);
    let outcome = feed(shell.stdin(Stdio::piped()).stdout(Stdio::piped()), "");
    assert_eq!(outcome.code, 0, "{command}\n{}", outcome.out);
    outcome.out
}

/// `explain --plan` reports memory, which differs between processors.
fn without_memory(output: &str) -> Vec<&str> {
    output.lines().map(|line| if line.starts_with("  memory:") { "  memory:" } else { line }).collect()
}

fn pages() -> Vec<PathBuf> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pages = vec![root.join("README.md")];
    for entry in std::fs::read_dir(root.join("docs")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "md") && !path.ends_with(SERVER_PAGE) {
            pages.push(path);
        }
    }
    pages
}

#[test]
fn each_example_prints_what_its_page_shows() {
    let mut commands_run = 0;
    for page in pages() {
        let folder = Folder::with(&[]);
        for Example { command, output } in examples(&std::fs::read_to_string(&page).unwrap()) {
            let printed = run_in_shell(&folder, &command);
            assert_eq!(without_memory(&printed), without_memory(&output), "{}: {command}", page.display());
            commands_run += 1;
        }
    }
    assert!(commands_run > 0);
}
