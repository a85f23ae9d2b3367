//! The Signal protocol.

#![no_main]

libfuzzer_sys::fuzz_target!(|data: &[u8]| wordsieve_fuzz::stream::check(false, data));
