//! A chat filter whose list changes while messages flow.
//!
//! Run `cargo run --example chat_filter`, and type messages. `/block WORD`, `/unblock WORD` and
//! `/allow PHRASE` change the list.

use std::io;
use std::sync::mpsc;
use std::thread;

use wordsieve::{Dictionary, Error, Fold};

/// Carries out a moderator's command, and says whether `line` was one.
fn moderate(blocked: &Dictionary, line: &str) -> Result<bool, Error> {
    let has_changed = match line.split_once(' ') {
        Some(("/block", word)) => blocked.add(word)?,
        Some(("/unblock", word)) => blocked.delete(word),
        Some(("/allow", phrase)) => blocked.allow(phrase)?,
        _ => return Ok(false),
    };
    eprintln!("{}", if has_changed { "done" } else { "no change" });
    Ok(true)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let blocked = Dictionary::builder()
        .ignore_case(true)
        .whole_words(true)
        .wildcards(true)
        .fold(Fold::Leet)
        .fold(Fold::Lookalikes)
        .build();
    blocked.try_extend(["spam*", "free money"])?;

    // One thread filters while another updates. Neither needs a lock.
    thread::scope(|threads| {
        let (sender, messages) = mpsc::channel::<String>();
        threads.spawn(|| {
            for message in messages {
                println!("{}", blocked.mask_str(&message, '#'));
            }
        });
        for line in io::stdin().lines() {
            let line = line?;
            match moderate(&blocked, &line) {
                Ok(true) => {}
                Ok(false) => sender.send(line)?,
                Err(error) => eprintln!("refused: {error}"),
            }
        }
        Ok(())
    })
}
