//! Random command streams against the model, on every kernel, engine and thread count.

use std::fs::File;

use wordsieve::{Dictionary, Kernel};

use crate::long_form::{is_long_form, sampled};
use crate::model::{self, Language, Model};
use crate::run::{Folder, feed};

#[derive(Default)]
struct Stream {
    is_ngram: bool,
    model: Model,
    input: Vec<u8>,
    output: Vec<u8>,
}

impl Stream {
    fn new(is_ngram: bool, words: &[Vec<u8>]) -> Self {
        let mut stream = Self { is_ngram, output: b"R\n".to_vec(), ..Self::default() };
        let words: Vec<_> = words.iter().filter(|word| *word != b"S" && !word.starts_with(b"Q ")).collect();
        if !is_ngram {
            stream.line("", words.len().to_string().as_bytes());
        }
        for word in words {
            stream.model.add(word);
            stream.line("", word);
        }
        if is_ngram {
            stream.line("S", b"");
        }
        stream
    }

    fn line(&mut self, verb: &str, rest: &[u8]) {
        self.input.extend([verb.as_bytes(), rest, b"\n"].concat());
    }

    fn add(&mut self, word: &[u8]) {
        self.model.add(word);
        self.line("A ", word);
    }

    fn delete(&mut self, word: &[u8]) {
        self.model.delete(word);
        self.line("D ", word);
    }

    fn query(&mut self, text: &[u8]) {
        let is_edge = |at: usize| !self.is_ngram || text.get(at).is_none_or(|&byte| byte == b' ');
        let mut all = self.model.all(text);
        all.retain(|found| is_edge(found.start.wrapping_sub(1)) && is_edge(found.end));
        let words: Vec<_> = model::distinct(&all).into_iter().map(|found| found.word).collect();
        self.output.extend(if words.is_empty() { b"-1".to_vec() } else { words.join(&b'|') });
        self.output.push(b'\n');
        self.line("Q ", text);
    }

    fn check(&self, context: &str) {
        let folder = Folder::with(&[("input", &self.input)]);
        let kernels = [Kernel::Avx512, Kernel::Avx2, Kernel::Portable];
        let kernels = kernels.into_iter().filter(|&kernel| Dictionary::builder().kernel(kernel).is_ok());
        let setups = kernels
            .flat_map(|kernel| [(kernel, "auto"), (kernel, "table")])
            .chain([(Kernel::Portable, "automaton")]);
        for (number, (kernel, engine)) in setups.enumerate() {
            let thread_counts = [1, 2, 7];
            let chosen = if is_long_form() { &thread_counts[..] } else { &thread_counts[number % 3..][..1] };
            for &threads in chosen {
                let protocol = if self.is_ngram { "ngram" } else { "signal" };
                let mut command =
                    folder.command(&format!("--protocol {protocol} --engine {engine} --threads {threads}"));
                // A file and a pipe are cut into different batches and pieces.
                if (number + threads) % 2 == 0 {
                    command.stdin(File::open(folder.0.path().join("input")).unwrap());
                }
                let outcome = feed(command.env("WORDSIEVE_KERNEL", kernel.to_string()), &self.input);
                let lines = |bytes| <[u8]>::split(bytes, |&byte| byte == b'\n');
                let wrong = lines(&outcome.bytes).zip(lines(&self.output)).position(|(a, b)| a != b);
                assert!(
                    outcome.code == 0 && outcome.bytes == self.output,
                    "{context}, {kernel}, {engine}, {threads} threads: line {wrong:?} {}",
                    outcome.err
                );
            }
        }
    }
}

fn random_stream(seed: u64, is_ngram: bool) -> Stream {
    let mut language = Language::new(seed);
    let initial: Vec<_> =
        (0..[0, 5, 30, 300, 3000, 40, 1][seed as usize % 7]).map(|_| language.word()).collect();
    let mut stream = Stream::new(is_ngram, &initial);
    for step in 0..1500 {
        let (word, len) = (language.known_word(), language.rng.usize(..[4, 100, 100, 1500][step % 4]));
        match language.rng.u8(..10) {
            0..3 => stream.query(&language.text(if step % 300 == 0 { 70_000 } else { len })),
            3..6 if step < 800 => stream.add(&language.word()),
            3..8 => stream.delete(&word),
            _ => {
                for is_add in [true, false, true, false].into_iter().take(language.rng.usize(1..5)) {
                    if is_add {
                        stream.add(&word)
                    } else {
                        stream.delete(&word)
                    }
                    stream.query(&word);
                }
            }
        }
    }
    stream
}

#[test]
fn signal_streams_agree_with_the_model() {
    sampled(0..30, 4).for_each(|seed| random_stream(seed, false).check(&format!("seed {seed}")));
}

#[test]
fn ngram_streams_agree_with_the_model() {
    sampled(30..48, 5).for_each(|seed| random_stream(seed, true).check(&format!("seed {seed}")));
}

/// The text is all different words, end to end, so some lie across each block, piece and read.
#[test]
fn matches_are_found_across_every_boundary() {
    let mut rng = fastrand::Rng::with_seed(5);
    let text: Vec<u8> = (0..2_300_000).map(|_| rng.lowercase() as u8).collect();
    let words: Vec<_> =
        (0..text.len() - 60).step_by(29).map(|at| text[at..at + 31 + at % 23].to_vec()).collect();
    let mut stream = Stream::new(false, &words);
    stream.query(&text);
    for start in 0..70 {
        stream.query(&text[start..2 * start + 20_000 * (start % 3)]);
    }
    stream.check("long text");
}

/// Each word spans a space, and the second half of the text repeats the first.
#[test]
fn queries_of_several_megabytes_see_the_updates_before_them_and_no_others() {
    for is_ngram in sampled([false, true], 2) {
        let mut rng = fastrand::Rng::with_seed(6);
        let tokens: Vec<Vec<u8>> =
            (0..30_000).map(|_| (0..50).map(|_| rng.lowercase() as u8).collect()).collect();
        let words: Vec<_> = tokens.windows(2).map(|pair| pair.join(&b' ')).collect();
        let (mut stream, half) = (Stream::new(is_ngram, &words), tokens.join(&b' '));
        let text = [b"first", &half[..], &half, b"last"].join(&b' ');
        stream.add(b"first");
        stream.delete(&words[7]);
        stream.query(&text);
        stream.add(b"last");
        stream.delete(b"first");
        stream.query(b"first last");
        stream.query(&text);
        stream.input.pop();
        stream.check("long queries");
    }
}

#[test]
fn memory_is_cleared_out_while_old_queries_still_run() {
    let (mut stream, word) = (Stream::new(false, &[]), |n: usize| format!("<{n}>").into_bytes());
    for n in 0..60_000 {
        stream.add(&word(n + 100));
        stream.delete(&word(n));
        if n % 500 == 0 {
            stream.query(&(n.saturating_sub(50)..n + 3000).flat_map(word).collect::<Vec<_>>());
        }
    }
    stream.check("rebuilds");
}
