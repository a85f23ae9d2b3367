//! Every threshold and cost constant that steers the engine. None affects an answer.
//!
//! A name in brackets is the case that shows the value's effect: one of `benches/real`, or a workload of
//! `benches/compare`. When a rebuild is due is not tuning, and is in `index/policy.rs`.

// The choice of strategy

/// Bytes count as those of a human language if two of them are equal this many times as often as in random
/// text of their alphabet. [english-tags against log-hashes]
pub(crate) const NATURAL_SKEW: f64 = 1.25;
/// Words of more characters than this are phrases, paths or hashes. [log-urls]
pub(crate) const SHORT_WORD_CHARS: usize = 16;
/// Enough words to tell four letters from 26, and prose from noise. [dna]
pub(crate) const SAMPLED_WORDS: usize = 1024;
/// A length that few words have gets about this many of them into the sample. [log-mixed]
pub(crate) const LEAST_SAMPLED_PER_LENGTH: usize = 32;
/// The most positions of the sample that stand in for a text, and the most starts. A small dictionary gets
/// fewer, since it is rebuilt often. [log-mixed]
pub(crate) const SAMPLED_POSITIONS: usize = 2048;
pub(crate) const SAMPLED_STARTS: usize = 256;
/// Fewer words than this meet too seldom for their hits to be measured. [english-50]
pub(crate) const MEASURED_FROM_WORDS: usize = 256;
/// For such lists: the chance that prose has a word's first character, and then each next one. [german-50]
pub(crate) const FIRST_CHAR_CHANCE: f64 = 0.06;
pub(crate) const NEXT_CHAR_CHANCE: f64 = 0.2;
/// Fewer hits than this in a sample are not multiplied up. [phrases]
pub(crate) const TELLING_HITS: usize = 4;
/// A text is taken to have something that starts like a word once in this many bytes. [log-addresses]
pub(crate) const BYTES_PER_NEAR_MISS: f64 = 128.0;
/// A scan that costs more than this has so many candidates that probing whole words is faster. [english-lexicon]
pub(crate) const DENSE_SCAN_COST: f64 = 12.0;

// The cost of a scan pass, in rough cycles for each byte of text

/// Looking a candidate up in the init state. [signal]
pub(crate) const LOOKUP_COST: f64 = 14.0;
/// A false candidate of Teddy costs this many lookups. [english-50]
pub(crate) const LONE_CANDIDATE_COST: f64 = 4.0;
/// Keys are long enough for words whose bytes are equal this often, whatever the present ones are like. [log-urls]
pub(crate) const UNFORESEEN_BYTE_CHANCE: f64 = 1.0 / 26.0;
/// One more row or comparison on a candidate's walk. [phrases]
pub(crate) const STEP_COST: f64 = 40.0;
/// One instruction on a vector of bytes. [english-5, english-50]
pub(crate) const VECTOR_COST: f64 = 0.01;
/// Above this many matches for each byte, Bloom filters are halved to leave the cache to the words. [english]
pub(crate) const DENSE_MATCHES: f64 = 0.25;
/// The share of a text's characters that byte classes leave as starts of ordinary words. [english-5000]
pub(crate) const STARTS_PER_CHAR: f64 = 0.4;
/// Listing a start and testing it against one length of the prefix filter, and finding its lengths and probing them. Passes have
/// to beat these. [russian-5000, log-mixed]
pub(crate) const PREFIX_TEST_COST: f64 = 9.0;
pub(crate) const START_COST: f64 = 20.0;
/// Byte classes where few positions can start a word: for whole words, or if no more than this share of a text has
/// a word's first byte, as with hashtags. [log-addresses]
pub(crate) const SPARSE_CLASSES_COST: f64 = 0.8;
pub(crate) const RARE_STARTS: f64 = 0.03;
/// Beside the passes, byte classes pay for themselves if they drop one candidate in this many positions. After a block
/// where they do not, the next ones go without them. [english-50, log-mixed]
pub(crate) const CLASSES_PAY_FROM: usize = 32;
pub(crate) const BLOCKS_WITHOUT_CLASSES: usize = 15;
/// A banded scan has empty passes from these lengths on, so that a new shortest word is cheap until the next
/// plan. [contest]
pub(crate) const SPARE_PASSES: [usize; 7] = [1, 2, 3, 4, 6, 10, 16];

// The hash probe's filters

/// A prefix filter that lets more of the starts pass costs more than it saves. [english-lexicon]
pub(crate) const MOST_PREFIXES_PASSING: f64 = 0.7;
/// Testing a second prefix length costs as much as letting this share of the starts pass. [english-filter]
pub(crate) const SECOND_PREFIX_COST: f64 = 0.2;
/// Most starts of a text are less like the words than the words are like each other. [russian-tags]
pub(crate) const TEXT_LIKENESS: f64 = 0.5;
/// More levels of the length filter gained nothing. [russian-overlaps]
pub(crate) const MAX_LEVELS: usize = 4;
/// A probe of the table costs as much as this many levels. [english-overlaps]
pub(crate) const PROBE_COST: f64 = 3.0;
/// With this many whole words, most of a text's words are among them and no level pays. [english-tags]
pub(crate) const LEXICON_WORDS: usize = 50_000;

// Blocks

/// The first block is short, so that common words are known early and a query that stops has done little.
/// [english-filter, english]
pub(crate) const FIRST_BLOCK: usize = 512;
/// Blocks grow until about this many positions pass the prefilter: enough to overlap cache misses, and few
/// enough for the lists and the prefetched lines to stay in the cache. [million]
pub(crate) const CANDIDATES_PER_BLOCK: usize = 768;
/// After a skip this long to a required byte, the next skip is tried after a short block. [rare-3]
pub(crate) const LONG_SKIP: usize = 2048;
/// A shorter text is searched without such a skip. [ten-bytes]
pub(crate) const SKIPS_FROM: usize = 64;

// Paths of the hash probe

/// Up to this many tests of a prefix are done sooner than the byte classes get going. [ten-bytes]
pub(crate) const TINY_TEXT_TESTS: usize = 16;
/// With more words, too many short texts pass the shift-or filter. [english-5-lines]
pub(crate) const MOST_SHIFT_OR_WORDS: usize = 24;
/// In a shorter text, byte classes find the starts sooner than a scan pass gets going. [english-5]
pub(crate) const PASSES_FROM: usize = 256;
/// Fewer starts than this are probed one by one, and not in stages. [english-tags]
pub(crate) const STAGES_FROM: usize = 8;
/// Repeats are masked where a block has a candidate in this many positions. [english-distinct]
pub(crate) const REPEAT_MASKS_FROM: usize = 4;
/// Interleaving pays where one position in this many is inside a longest match. [english-lexicon]
pub(crate) const INTERLEAVED_FROM: usize = 4;

// Paths of the banded scan

/// A text up to this long is copied to where it has padding. In a longer one, few loads are near the end.
/// [log-hashes]
pub(crate) const COPIED_BYTES: usize = 256;
/// Testing one position by itself costs as much as testing this many in a vector. [ngram]
pub(crate) const SCATTERED_COST: usize = 2;
/// Where more than one position in this many is a candidate, many of them are repeats. [english]
pub(crate) const REPEATS_FROM: usize = 16;
/// Texts up to this long share a block. A longer one fills the processor's queues by itself. [churn]
pub(crate) const PACKED_TEXT_BYTES: usize = 1024;

// The dense DFA

/// The DFA takes over at one match in this many positions, and hands back at half as many. [common-1000]
pub(crate) const DENSE_FROM: usize = 6;
/// Fewer matches than this say nothing of a text. [common-lines]
pub(crate) const FEWEST_DENSE_MATCHES: usize = 6;
/// The most storage, of live and deleted words, and the longest word that are worth a try. [common-1000]
pub(crate) const MOST_DFA_WORD_BYTES: usize = 64 << 10;
pub(crate) const LONGEST_DFA_WORD: usize = 64;
/// Two megabytes. A dense text mostly visits few of the rows. [common-1000]
pub(crate) const MOST_DFA_CELLS: usize = 512 << 10;
/// What the DFA saves at a position, in steps of the table. [every-byte]
pub(crate) const DFA_SAVED_STEPS: usize = 4;

// The step budget and the fallback [nested, and `benches/worst_case`]

/// Ordinary dictionaries need under a quarter of this for each position.
pub(crate) const WALK_STEPS_PER_POSITION: i64 = 32;
pub(crate) const COMPARE_STEPS_PER_POSITION: i64 = 16;
pub(crate) const SPARE_STEPS: i64 = 1024;
/// Comparing this many bytes counts as a step.
pub(crate) const BYTES_PER_STEP: usize = 16;
/// The starts that the automaton searches before the table tries again.
pub(crate) const FIRST_WINDOW: usize = 4096;
/// A text that is over budget again right after a window gets one that is this many times as long.
pub(crate) const WINDOW_GROWTH: usize = 16;
/// What a window may spend for each position without further reasons: on a raised budget, or on a build.
pub(crate) const FREE_STEPS: usize = 64;
/// However slow the table looks, a build takes no more steps than this for each position that is left.
pub(crate) const FORESEEN_STEPS: usize = 2048;
/// What earlier queries overspent pays for a build of at most this many times what this one would.
pub(crate) const REPEATED_QUERIES: usize = 64;
