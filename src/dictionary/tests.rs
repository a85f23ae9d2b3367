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
        assert!(window.text_bytes() < 256 << 10, "the window grows with the text");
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

#[test]
fn phrases_are_searched_for_only_near_a_match() {
    let dictionary = Dictionary::from_iter(["kite"]);
    dictionary.allow("kite shop").unwrap();
    let text = format!("{}a kite. ", "nothing here. ".repeat(500)).repeat(100);
    for mode in [SearchMode::All, SearchMode::Longest, SearchMode::Distinct] {
        let (window, ranges) = scan(&dictionary, mode, text.as_bytes());
        let (for_phrases, one_by_one) = window.selector.post_filter.as_ref().unwrap().searched();
        assert_eq!(ranges.len(), if mode == SearchMode::Distinct { 1 } else { 100 });
        assert!(for_phrases < text.len() / 100 && one_by_one == 0, "{mode:?}: {for_phrases}, {one_by_one}");
    }
}

#[test]
fn a_phrase_that_never_occurs_leaves_the_search_as_it_is() {
    let (dictionary, text) = (Dictionary::from_iter(["a", "an", "and"]), "and ".repeat(50_000));
    dictionary.allow("qzx qzx").unwrap();
    let searched = |window: Window| window.selector.post_filter.unwrap().searched();
    let (for_phrases, one_by_one) = searched(scan(&dictionary, SearchMode::Longest, text.as_bytes()).0);
    assert!(for_phrases < text.len() + 1000 && one_by_one == 0, "{for_phrases}, {one_by_one}");

    let (snapshot, mut window) = (dictionary.snapshot(), Window::default());
    let flow =
        window.run(&snapshot.read_view(), SearchMode::Any, text.as_bytes(), &mut |_| ControlFlow::Break(()));
    assert_eq!((flow, searched(window)), (ControlFlow::Break(()), (1, 0)));
}

/// Each start has hundreds of patterns, of which few or none are wanted.
#[test]
fn nested_words_cost_no_more_than_the_text_under_any_option() {
    for (options, spelling, unit, text) in [
        ("whole_words wildcards", "*{}", "a", "a".repeat(20_000)),
        ("whole_words wildcards", "{}*", "a", "a".repeat(20_000)),
        ("whole_words wildcards", "{}", "a ", "a ".repeat(10_000)),
        ("ignore_case acronyms", "{}A", "A", "a".repeat(20_000)),
        ("ignore_case acronyms", "{}A", "A", "AAa".repeat(7_000)),
        ("domains", "{}a", "a.", "a.".repeat(10_000)),
        ("whole_words fold=leet", "{}", "a", "@".to_owned() + &"a".repeat(20_000)),
        ("whole_words fold=lookalikes", "{}", "x", ("×".to_owned() + &"x".repeat(999)).repeat(20)),
        ("whole_words skip=.", "{}", "a", "a".repeat(20_000)),
    ] {
        let dictionary = Dictionary::builder().options(options.parse().unwrap()).build();
        let words = Vec::from_iter((1..=300).map(|len| spelling.replace("{}", &unit.repeat(len))));
        dictionary.try_extend(&words).unwrap();
        for has_phrases in [false, true] {
            if has_phrases {
                dictionary.apply(words[..200].iter().map(Update::Allow)).unwrap();
            }
            for mode in [SearchMode::All, SearchMode::Distinct, SearchMode::Longest] {
                let (window, _) = scan(&dictionary, mode, text.as_bytes());
                assert!(
                    dropped(&window) < 20 * text.len(),
                    "{options}, {spelling}, {mode:?}: {}",
                    dropped(&window)
                );
            }
        }
    }
}

#[test]
fn a_million_dropped_characters_in_an_acronym_take_no_memory() {
    let dictionary = Dictionary::builder().ignore_case(true).acronyms(true).skip("-").build();
    dictionary.add("US").unwrap();
    let text = format!("U{0}S u{0}S", "-".repeat(1_000_000));
    assert_eq!(scan(&dictionary, SearchMode::All, text.as_bytes()).1, [(0, 1_000_002)]);
}

#[cfg(all(feature = "server", unix))]
#[test]
fn a_full_dictionary_loses_no_words_silently() {
    let words = || (0..2000).map(|number| format!("word {number}"));
    let mut dictionary = Dictionary::limited_to(1000);
    assert!(matches!(dictionary.try_extend(words()), Err(crate::Error::DictionaryFull { .. })));
    let panic =
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| dictionary.extend(words()))).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("over the limit"));
}
