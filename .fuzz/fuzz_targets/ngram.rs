//! The n-gram protocol.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| wordsieve_fuzz::stream::check(true, data));
