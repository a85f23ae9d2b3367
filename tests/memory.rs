//! What the library asks of memory. It has a process of its own, for its allocator and its limit.
#![cfg(target_os = "linux")]

use std::alloc::System;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};
use wordsieve::{Dictionary, Error, MatchKind, Update};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

fn word(number: usize) -> String {
    format!("{:011x}", number.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 20)
}

/// A figure of this process's memory, in bytes.
fn status(name: &str) -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(name)).unwrap();
    1024 * line.trim().trim_end_matches(" kB").parse::<u64>().unwrap()
}

fn warm_queries_allocate_nothing() {
    for ignore_case in [false, true] {
        let mut dictionary = Dictionary::builder().ignore_case(ignore_case).build();
        dictionary.extend(["vine", "cent", "centre", "in", "ёлка"]);
        let long = "In the centre of Vincent's vineyard, Ёлка. ".repeat(3000);
        let query_all = || {
            let mut matches = 0;
            for text in ["vincent", &long] {
                for kind in [MatchKind::All, MatchKind::Distinct, MatchKind::Longest] {
                    dictionary.for_each(kind, text, |_| matches += 1);
                }
                assert!(dictionary.is_match(text));
            }
            matches
        };
        let matches = query_all();
        let region = Region::new(ALLOCATOR);
        assert_eq!(query_all(), matches);
        assert_eq!((region.change().allocations, region.change().reallocations), (0, 0));
    }
}

fn starting_a_query_takes_no_memory_that_grows_with_the_dictionary() {
    let dictionary: Dictionary = (0..400_000).map(word).collect();
    let start_and_finish = || {
        let mut scanner = dictionary.scanner(MatchKind::Distinct);
        let mut matches = 0;
        scanner.push(word(7), |_| matches += 1);
        scanner.finish(|_| matches += 1);
        assert_eq!(matches, 1);
    };
    start_and_finish();
    let region = Region::new(ALLOCATOR);
    start_and_finish();
    assert!(region.change().bytes_allocated < 1024, "{:?}", region.change());
}

/// The bytes that have been allocated in `region` and not freed.
fn retained(region: &Region<'_, System>) -> isize {
    region.change().bytes_allocated as isize - region.change().bytes_deallocated as isize
}

fn a_thread_keeps_at_most_three_mebibytes() {
    let dictionary: Dictionary = (0..400_000).map(word).collect();
    let text = Vec::from_iter((0..400_000).map(word)).join(" ");
    let nested = Dictionary::builder().normalize(true).whole_words(true).wildcards(true).build();
    nested.try_extend((1..900).map(|len| format!("*{}", "a".repeat(len)))).unwrap();
    let ramps = Vec::from_iter((1..900).map(|len| "ａ".repeat(len))).join(" ");

    let large_answer = || assert_eq!(dictionary.find(MatchKind::Distinct, &text).len(), 400_000);
    let eight_scanners = || {
        let mut scanners = [(); 8].map(|()| dictionary.scanner(MatchKind::Distinct));
        scanners.iter_mut().for_each(|scanner| scanner.push(&text, |_| {}));
    };
    let many_dropped = || assert_eq!(nested.find(MatchKind::Distinct, &ramps).len(), 899);
    let all: [&(dyn Fn() + Sync); 3] = [&large_answer, &eight_scanners, &many_dropped];
    // What the dictionaries build for these queries is theirs, not the thread's.
    all.iter().for_each(|query| query());
    std::thread::scope(|threads| {
        threads.spawn(|| {
            let region = Region::new(ALLOCATOR);
            for (number, query) in all.iter().enumerate() {
                query();
                assert!(retained(&region) <= 3 << 20, "{} bytes after query {number}", retained(&region));
            }
        });
    });
}

fn an_empty_dictionary_knows_its_size() {
    for options in ["", "ignore_case whole_words wildcards", "same=赌賭"] {
        let builder = Dictionary::builder().options(options.parse().unwrap());
        let region = Region::new(ALLOCATOR);
        let dictionary = builder.build();
        let (allocated, told) = (retained(&region) as usize, dictionary.heap_bytes());
        assert!(allocated.abs_diff(told) <= allocated / 8, "{options:?}: {told} for {allocated}");
    }
}

fn a_dictionary_that_does_not_fit_gives_an_error_and_stays_usable() {
    let dictionary = Dictionary::new();
    let before = getrlimit(Resource::As);
    setrlimit(Resource::As, Rlimit { current: Some(status("VmSize:") + (24 << 20)), ..before }).unwrap();
    let mut added = 0;
    let error = loop {
        match dictionary.apply((added..added + 1000).map(|number| Update::Add(word(number)))) {
            Ok(count) => added += count,
            Err(error) => break error,
        }
    };
    let (len, has_last) = (dictionary.len(), dictionary.is_match(word(added - 1)));
    let has_refused = dictionary.contains(word(added));
    let deleted = dictionary.apply([Update::Delete(word(1))]);
    setrlimit(Resource::As, before).unwrap();

    assert!(matches!(error, Error::OutOfMemory { .. }), "{error}");
    assert_eq!((len, has_last, has_refused, deleted), (added, true, false, Ok(1)));
    assert_eq!(dictionary.add(word(added)), Ok(true));
}

/// One test, since each part measures or limits the whole process.
#[test]
fn queries_need_no_new_memory_and_a_lack_of_it_is_an_error() {
    warm_queries_allocate_nothing();
    starting_a_query_takes_no_memory_that_grows_with_the_dictionary();
    an_empty_dictionary_knows_its_size();
    a_dictionary_that_does_not_fit_gives_an_error_and_stays_usable();
    a_thread_keeps_at_most_three_mebibytes();
}
