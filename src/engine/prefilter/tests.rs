use super::portable::Portable;
use super::task::{Classified, SetTables};
use super::*;
use crate::Kernel;
use crate::engine::text::{PADDING, Padded};
use crate::engine::words::WordId;

fn random_bytes(rng: &mut fastrand::Rng, len: usize, alphabet: u8) -> Vec<u8> {
    (0..len).map(|_| rng.u8(..alphabet).wrapping_mul(37)).collect()
}

fn survivors_of(cpu: Supported, test: Prefilter<'_>, text: &[u8], starts: usize) -> Vec<usize> {
    let mut candidates = Candidates::default();
    cpu.filter(test, Padded::new(text, text.len() - PADDING), starts, &mut candidates);
    candidates.positions().iter().map(|&position| usize::from(position)).collect()
}

#[test]
fn every_kernel_passes_the_same_positions_and_all_true_starts() {
    let mut rng = fastrand::Rng::with_seed(1);
    for stride in [Stride::One, Stride::Two, Stride::Four] {
        for key_bytes in 1..=16 {
            let text = random_bytes(&mut rng, MAX_BLOCK + PADDING, 255);
            let planted: Vec<_> = (0..20).map(|_| rng.usize(..200)).chain([0, MAX_BLOCK - 1]).collect();
            let filter =
                Bloom::new(BloomShape { key_bytes, stride, keys_per_slot: 2 }, planted.len()).unwrap();
            for &start in &planted {
                filter.view().insert(Padded::new(&text[start..], 1));
            }
            for starts in (1..200).step_by(7).chain([64, 128, MAX_BLOCK]) {
                let run = |cpu| survivors_of(cpu, Prefilter::Bloom(filter.view()), &text, starts);
                let expected = run(Supported::new(Kernel::Portable).unwrap());
                assert!(planted.iter().all(|start| expected.contains(start) == (*start < starts)));
                assert!(key_bytes < 3 || expected.len() < 200, "the filter drops most positions");
                for cpu in Supported::all() {
                    assert_eq!(run(cpu), expected, "{cpu:?}, {stride:?}, {key_bytes} bytes, {starts} starts");
                }
            }
        }
    }
}

fn vector_kernels() -> impl Iterator<Item = Supported> {
    Supported::all().filter(|cpu| cpu.kernel() != Kernel::Portable)
}

#[test]
fn shuffles_pass_exactly_the_starts_of_words_with_a_bucket_each() {
    let mut rng = fastrand::Rng::with_seed(2);
    // These nine bytes differ in their low nibbles, so a word is known by those.
    let text = random_bytes(&mut rng, 5000 + PADDING, 9);
    for bytes in 1..=6 {
        for count in [8, 16, 32] {
            let words: Vec<_> = (0..count).map(|_| &text[rng.usize(..5000)..][..bytes]).collect();
            let teddy = Teddy::new(Nibbles::for_words(bytes, 1));
            for (number, word) in words.iter().enumerate() {
                teddy.insert(word, WordId(number as u32));
            }
            let buckets = teddy.buckets(|word| word != WordId(0));
            let expected: Vec<_> =
                (0..5000).filter(|&at| words[1..].iter().any(|w| text[at..].starts_with(w))).collect();
            for cpu in vector_kernels() {
                let test = Prefilter::Teddy { teddy: &teddy, banks: count / BUCKETS, buckets };
                assert_eq!(survivors_of(cpu, test, &text, 5000), expected);
            }
        }
    }
}

#[test]
fn one_word_of_up_to_three_bytes_is_found_exactly_in_a_text_with_nothing_behind_it() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut candidates = Candidates::default();
    for len in 3..400 {
        let text = random_bytes(&mut rng, len, 3);
        let word = &text[len - 1 - len % 3..];
        let teddy = Teddy::new(Nibbles::for_words(1, 1));
        teddy.insert(word, WordId(0));
        let starts = len + 1 - word.len();
        let expected: Vec<_> = (0..starts as u16).filter(|&at| text[at.into()..].starts_with(word)).collect();
        for cpu in vector_kernels() {
            cpu.filter(Prefilter::RareBytes(teddy.first()), Padded::bare(&text), starts, &mut candidates);
            assert_eq!(candidates.positions(), expected);
        }
    }
}

struct Classify<'a>(&'a [SetTables; 3], &'a [u8; GROUP]);

impl SimdTask for Classify<'_> {
    type Output = Classified;

    fn run(self, simd: impl Simd) -> Classified {
        simd.classify(self.0, self.1)
    }
}

#[test]
fn every_kernel_classifies_every_byte_alike() {
    let mut rng = fastrand::Rng::with_seed(5);
    for round in 0..100 {
        let sets = [(); 3].map(|()| [(); 2].map(|()| [rng.u64(..), rng.u64(..)]));
        let group = std::array::from_fn(|at| (at + round * 61) as u8);
        for cpu in vector_kernels() {
            assert_eq!(cpu.run(Classify(&sets, &group)), Portable.classify(&sets, &group));
        }
    }
}

#[test]
fn a_gate_passes_every_start_that_has_an_end_to_go_with_it() {
    let mut rng = fastrand::Rng::with_seed(3);
    let (mut edges, mut candidates) = (DelimiterMasks::default(), Candidates::default());
    for len in (1..200).chain([MAX_BLOCK + 100]) {
        let bytes: Vec<u8> = (0..len + PADDING).map(|_| *rng.choice(b"aaaa ").unwrap()).collect();
        let (text, starts) = (Padded::new(&bytes, len), rng.usize(1..=len.min(MAX_BLOCK)));
        let fits =
            |Delimiter(margin), start: usize, end: usize| bytes[start] == margin && bytes[end - 1] == margin;
        for delimiter in [Delimiter(b' '), Delimiter(b'x')] {
            edges.mark(delimiter, text, starts);
            for lengths in [1..=1, 3..=3, 5..=8, 5..=9, 63..=64, 64..=65, 7..=usize::MAX] {
                edges.candidates(lengths.clone(), starts, &mut candidates);
                let passed = candidates.positions();
                for start in 0..starts {
                    let mut ends = lengths.clone().map(|length| start + length).take_while(|&end| end <= len);
                    let is_needed = ends.any(|end| fits(delimiter, start, end));
                    assert!(!is_needed || passed.binary_search(&(start as u16)).is_ok(), "{start} of {len}");
                }
                assert!(passed.len() <= 60 + starts / 2, "the delimiter drops most positions");
            }
        }
    }
}
