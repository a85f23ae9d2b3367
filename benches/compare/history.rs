//! A workload as the peers get it: parsed beforehand, with each word's lifetimes worked out.

use std::collections::HashMap;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::peer::Peer;

/// Query numbers, counted from 1.
type Lifetime = Range<u32>;

pub struct History<'a> {
    /// Every word that is ever present.
    pub words: Vec<&'a [u8]>,
    latest: Vec<Lifetime>,
    earlier: Vec<Vec<Lifetime>>,
    texts: Vec<&'a [u8]>,
    is_ngram: bool,
}

fn lines(file: &[u8]) -> impl Iterator<Item = &[u8]> {
    file.split_inclusive(|&byte| byte == b'\n').map(|line| &line[..line.len() - 1])
}

/// The initial words as `A` lines, and then the work, from files as `wordsieve generate` writes them.
///
/// N-grams and their texts get a space on each side, so that a peer reports only what is an answer.
pub fn commands(init: &[u8], work: &[u8], is_ngram: bool) -> Vec<u8> {
    let initial = lines(init).skip(usize::from(!is_ngram)).map(|word| (&b"A "[..], word));
    let padding: &[u8] = if is_ngram { b" " } else { b"" };
    let mut commands = Vec::new();
    for (verb, rest) in initial.chain(lines(work).map(|line| line.split_at(2))) {
        for part in [verb, padding, rest, padding, b"\n"] {
            commands.extend_from_slice(part);
        }
    }
    commands
}

impl<'a> History<'a> {
    /// Takes the result of [`commands`].
    pub fn new(commands: &'a [u8], is_ngram: bool) -> Self {
        let mut history =
            Self { words: Vec::new(), latest: Vec::new(), earlier: Vec::new(), texts: Vec::new(), is_ngram };
        let mut numbers = HashMap::new();
        for (verb, rest) in lines(commands).map(|line| line.split_at(2)) {
            let next_query = history.texts.len() as u32 + 1;
            let known = if verb == b"Q " { None } else { numbers.get(rest).copied() };
            match (verb, known.map(|word: usize| (word, history.latest[word].end == u32::MAX))) {
                (b"Q ", _) => history.texts.push(rest),
                (b"A ", None) => {
                    numbers.insert(rest, history.words.len());
                    history.words.push(rest);
                    history.latest.push(next_query..u32::MAX);
                    history.earlier.push(Vec::new());
                }
                (b"A ", Some((word, false))) => {
                    history.earlier[word]
                        .push(std::mem::replace(&mut history.latest[word], next_query..u32::MAX));
                }
                (b"D ", Some((word, true))) => history.latest[word].end = next_query,
                _ => {}
            }
        }
        history
    }

    /// The start of every fifth text.
    pub fn sample(&self) -> impl Iterator<Item = &'a [u8]> {
        const BYTES_OF_A_TEXT: usize = 1 << 20;
        self.texts.iter().step_by(5).map(|text| &text[..text.len().min(BYTES_OF_A_TEXT)])
    }

    fn is_present(&self, word: usize, query: u32) -> bool {
        let latest = &self.latest[word];
        latest.contains(&query)
            || (query < latest.start && self.earlier[word].iter().any(|life| life.contains(&query)))
    }

    /// Answers every query on all cores, and returns the lines if `keeps_lines`. `None` if the peer fails.
    pub fn answer(&self, peer: &Peer, keeps_lines: bool) -> Option<Vec<u8>> {
        let (batch, next_batch) = (self.texts.len().div_ceil(2000), AtomicUsize::new(0));
        let padding = u32::from(self.is_ngram);
        let work = || {
            let (mut searcher, mut reported_in) = (peer.searcher()?, vec![0; self.words.len()]);
            let (mut kept, mut lines, mut firsts) = (Vec::new(), Vec::new(), Vec::new());
            while let first = next_batch.fetch_add(batch, Relaxed)
                && first < self.texts.len()
            {
                for (text, query) in self.texts[first..].iter().take(batch).zip(first as u32 + 1..) {
                    searcher.search(text, |word, start, end| {
                        if reported_in[word] != query {
                            reported_in[word] = query;
                            if self.is_present(word, query) {
                                firsts.push((start as u32 + padding, end as u32 - padding));
                            }
                        }
                    })?;
                    write_line(text, &mut firsts, &mut lines);
                }
                kept.extend(keeps_lines.then(|| (first, lines.clone())));
                std::hint::black_box(&mut lines).clear();
            }
            Some(kept)
        };
        let cores = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
        let parts = std::thread::scope(|threads| {
            let workers: Vec<_> = (0..cores).map(|_| threads.spawn(work)).collect();
            workers.into_iter().map(|worker| worker.join().unwrap()).collect::<Option<Vec<_>>>()
        });
        let mut batches = parts?.concat();
        batches.sort_unstable();
        Some(batches.into_iter().flat_map(|(_, lines)| lines).collect())
    }
}

fn write_line(text: &[u8], firsts: &mut Vec<(u32, u32)>, lines: &mut Vec<u8>) {
    firsts.sort_unstable_by_key(|&(start, end)| u64::from(start) << 32 | u64::from(end));
    let mut separator = &b""[..];
    for (start, end) in firsts.drain(..) {
        lines.extend_from_slice(std::mem::replace(&mut separator, b"|"));
        lines.extend_from_slice(&text[start as usize..end as usize]);
    }
    lines.extend_from_slice(if separator.is_empty() { b"-1\n" } else { b"\n" });
}
