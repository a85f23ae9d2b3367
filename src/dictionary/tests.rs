//! The library's bounds, on counted steps and bytes.

use std::ops::ControlFlow;

use super::span::MatchBatch;
use super::window::Window;
use super::{Dictionary, Update};
use crate::engine::SearchMode;

/// Pushes `text` in chunks, and returns the window with the ranges of the matches.
fn scan(dictionary: &Dictionary, mode: SearchMode, text: &[u8]) -> (Window, Vec<(usize, usize)>) {
    let (snapshot, mut window, mut ranges) = (dictionary.snapshot(), Window::default(), Vec::new());
    let read_view = snapshot.read_view();
    let mut sink = |batch: MatchBatch<'_>| {
        batch.try_for_each(|span| {
            ranges.push((span.start, span.end));
            ControlFlow::Continue(())
        })
    };
    window.begin(&read_view, mode);
    for chunk in text.chunks(50_001) {
        let _ = window.push(&read_view, chunk, &mut sink);
        assert!(window.heap_bytes() < 256 << 10, "the window grows with the text");
    }
    let _ = window.finish(&read_view, &mut sink);
    (window, ranges)
}

fn dropped(window: &Window) -> usize {
    window.selector.post_filter.as_ref().unwrap().dropped()
}

#[test]
fn a_million_dropped_characters_take_no_memory() {
    let dictionary = Dictionary::builder().ignore_accents(true).whole_words(true).skip("-").build();
    dictionary.add("a b").unwrap();
    for filler in ["\u{301}", " ", "\u{A0}", "-", "\u{200B}"] {
        let text = format!("(a{} b)", filler.repeat(1_000_000));
        assert_eq!(
            scan(&dictionary, SearchMode::All, text.as_bytes()).1,
            [(1, text.len() - 1)],
            "{filler:?}"
        );
    }
}

/// Sorting them all at once would take the whole run in memory.
#[test]
fn a_million_marks_out_of_order_take_no_memory() {
    let dictionary = Dictionary::builder().normalize(true).build();
    dictionary.add("b").unwrap();
    let text = format!("a{} b", "\u{301}\u{323}".repeat(500_000));
    assert_eq!(scan(&dictionary, SearchMode::All, text.as_bytes()).1, [(text.len() - 1, text.len())]);
}

#[test]
fn matches_inside_allowed_phrases_cost_no_more_than_the_text() {
    let (dictionary, text) = (Dictionary::new(), vec![b'a'; 20_000]);
    dictionary.apply((1..=300).map(|len| Update::Add(&text[..len]))).unwrap();
    dictionary.allow(&text[..298]).unwrap();
    for (mode, matches) in
        [(SearchMode::All, 2 * text.len() - 597), (SearchMode::Distinct, 2), (SearchMode::Longest, 66)]
    {
        let (window, ranges) = scan(&dictionary, mode, &text);
        assert_eq!(ranges.len(), matches, "{mode:?}");
        assert!(dropped(&window) < 10 * text.len(), "{mode:?}: {}", dropped(&window));
    }
}
