//! Runs any bytes as a command stream, beside a naive reading of docs/stream.md.

use std::collections::BTreeSet;
use std::num::NonZeroUsize;

use wordsieve::Engine;
use wordsieve::fuzzing::{self, StreamFlags};

use crate::{UTF_8_MARK, check_message, file_with, is_wide, lines};

/// The first byte chooses the flags, and the rest is the input.
pub fn check(is_ngram: bool, data: &[u8]) {
    let Some((&choice, input)) = data.split_first() else { return };
    let choice = usize::from(choice);
    let flags = StreamFlags {
        is_ngram,
        engine: [Engine::Auto, Engine::Auto, Engine::Table, Engine::Automaton][choice % 4],
        threads: NonZeroUsize::MIN.saturating_add(choice / 4 % 2),
        max_line_bytes: [1 << 30, 1 << 30, 100, 9][choice / 8 % 4],
    };
    let (input_file, output_file) = (file_with(input), file_with(b""));
    let outcome = fuzzing::stream(&flags, input_file.path(), output_file.reopen().unwrap());
    let skipped = outcome.map_err(check_message).ok();
    if is_wide(input) {
        return;
    }
    let mut naive = Naive { flags: &flags, words: BTreeSet::new(), output: Vec::new(), skipped: 0 };
    let expected = naive.run(input).map(|()| naive.skipped);
    let output = std::fs::read(output_file.path()).unwrap();
    assert_eq!(output.escape_ascii().to_string(), naive.output.escape_ascii().to_string(), "{flags:?}");
    assert_eq!(skipped, expected, "{flags:?}");
}

struct Naive<'a> {
    flags: &'a StreamFlags,
    words: BTreeSet<&'a [u8]>,
    output: Vec<u8>,
    skipped: u64,
}

impl<'a> Naive<'a> {
    /// `None` if the stream stops with an error.
    fn run(&mut self, input: &'a [u8]) -> Option<()> {
        let limit = self.flags.max_line_bytes;
        let mut lines = lines(input).take_while(|line| line.len() <= limit);
        self.load(lines.by_ref().filter(|line| !trim(line).is_empty()))?;
        self.output.extend(b"R\n");
        for line in lines {
            self.obey(line);
        }
        crate::lines(input).all(|line| line.len() <= limit).then_some(())
    }

    fn load(&mut self, mut lines: impl Iterator<Item = &'a [u8]>) -> Option<()> {
        if self.flags.is_ngram {
            loop {
                match lines.next()? {
                    b"S" => return Some(()),
                    ngram => self.update(ngram, true),
                }
            }
        }
        for _ in 0..count(trim(lines.next()?))? {
            self.update(lines.next()?, true);
        }
        Some(())
    }

    fn obey(&mut self, line: &'a [u8]) {
        let (verb, argument) = match line {
            [] => return,
            [b' ' | b'\t', rest @ ..] => return self.obey(rest),
            _ if line.starts_with(UTF_8_MARK) => return self.obey(&line[UTF_8_MARK.len()..]),
            [verb] => (*verb, &line[1..]),
            [verb, b' ' | b'\t', argument @ ..] => (*verb, argument),
            _ => return self.skipped += 1,
        };
        match verb {
            b'Q' | b'q' => self.answer(argument),
            b'A' | b'a' => self.update(argument, true),
            b'D' | b'd' => self.update(argument, false),
            b'F' | b'f' if self.flags.is_ngram && trim(argument).is_empty() => {}
            _ => self.skipped += 1,
        }
    }

    fn update(&mut self, written: &'a [u8], adds: bool) {
        let word = trim(written);
        if word.is_empty() || word.contains(&b'|') {
            self.skipped += 1;
        } else if adds {
            self.words.insert(word);
        } else {
            self.words.remove(word);
        }
    }

    fn answer(&mut self, text: &[u8]) {
        let is_edge = |byte: Option<&u8>| !self.flags.is_ngram || byte.is_none_or(|&byte| byte == b' ');
        let mut found: Vec<&[u8]> = Vec::new();
        for start in (0..text.len()).filter(|&start| is_edge(text[..start].last())) {
            // A word comes before those that it is a prefix of.
            for word in &self.words {
                let rest = text[start..].strip_prefix(*word);
                if rest.is_some_and(|rest| is_edge(rest.first())) && !found.contains(word) {
                    found.push(word);
                }
            }
        }
        self.output.extend(if found.is_empty() { b"-1".to_vec() } else { found.join(&b'|') });
        self.output.push(b'\n');
    }
}

fn trim(word: &[u8]) -> &[u8] {
    match word {
        [b' ' | b'\t', rest @ ..] | [rest @ .., b' ' | b'\t'] => trim(rest),
        _ => word,
    }
}

fn count(line: &[u8]) -> Option<u64> {
    let line = String::from_utf8_lossy(line);
    let comment_starts = ["//", "#", ";", "--", "/*"].into_iter().filter_map(|start| line.find(start));
    let number = line[..comment_starts.min().unwrap_or(line.len())].trim_end_matches([' ', '\t']);
    number.parse().ok().filter(|_| !number.starts_with('+'))
}
