//! The options as a value, the iterators, the typed map, and whole dictionaries.

use std::io::{self, Read};
use std::ops::ControlFlow::{Break, Continue};
use std::rc::Rc;

use wordsieve::{Dictionary, Error, Fold, MatchKind, OptionError, OptionKind, Options, WordMap};

use crate::word_rules::with;

#[test]
fn every_option_has_a_stable_text_form() {
    let mut options = Options::default();
    for option in Options::ALL {
        let value = match option.kind {
            OptionKind::Switch => "true",
            OptionKind::Chars | OptionKind::Classes => "= %\n\0é",
            OptionKind::Folds => "kana,leet",
        };
        options.set(option.name, value).unwrap();
    }
    let text = "ignore_case whole_words normalize ignore_accents skip==%20%25%0A%00é word_chars==%20%25%0A%00é \
        wildcards acronyms domains same==%20%25%0A%00é fold=leet,kana";
    assert_eq!((options.to_string(), text.parse()), (text.to_owned(), Ok(options.clone())));
    assert_eq!(Dictionary::builder().options(options.clone()).build().snapshot().options(), &options);
    assert_eq!("".parse(), Ok(Options::default()));
}

#[test]
fn options_that_cannot_work_are_refused_by_name() {
    let refusal = |text: &str| text.parse::<Options>().and_then(|options| options.check()).unwrap_err();
    assert_eq!(refusal("stemming"), OptionError::Unknown { name: "stemming".into() });
    for (text, message) in [
        ("wildcards", "wildcards needs whole_words"),
        ("acronyms", "acronyms needs ignore_case"),
        ("domains=yes", "domains takes true or false, not \"yes\""),
        ("skip", "skip takes a value after =, not \"\""),
        ("skip=%F", "skip takes percent-encoded UTF-8, not \"%F\""),
        ("same=a", "same takes two or more characters, not \"a\""),
        ("fold=leet,x", "fold takes punctuation, lookalikes, leet or kana, not \"x\""),
        ("normalize same=~…", "'…' cannot be in a class of same, since normalising makes it \"...\""),
    ] {
        assert_eq!(refusal(text).to_string(), message);
    }
    assert_eq!("domains wildcards".parse::<Options>().unwrap().check(), Ok(()));
}

/// Gives each result in turn, and then an endless text.
struct Scripted(Vec<io::Result<&'static str>>);

impl Read for Scripted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.0.is_empty() {
            io::repeat(b' ').read(buffer)
        } else {
            self.0.remove(0)?.as_bytes().read(buffer)
        }
    }
}

#[test]
fn a_reader_is_read_as_far_as_needed_and_its_errors_are_given() {
    let [interrupted, broken] = [io::ErrorKind::Interrupted, io::ErrorKind::BrokenPipe];
    let reader = Scripted(vec![Ok("vince"), Err(interrupted.into()), Err(broken.into()), Ok("nt")]);
    let mut matches = Dictionary::from_iter(["cent"]).find_in_reader(MatchKind::All, reader);
    assert_eq!(matches.next().unwrap().unwrap_err().kind(), broken);
    assert_eq!(matches.next().unwrap().unwrap().range(), 3..7);
}

#[test]
fn an_iterator_keeps_the_words_that_it_began_with() {
    let (dictionary, text) = (Dictionary::from_iter(["an"]), "banana ".repeat(30_000));
    let mut count = 0;
    for found in dictionary.find_iter(MatchKind::All, &text) {
        count += usize::from(found.word() == b"an");
        if count == 1 {
            dictionary.clear();
        }
    }
    assert_eq!(count, 60_000);
}

#[test]
fn a_scanner_that_has_stopped_finds_no_more() {
    let mut scanner = Dictionary::from_iter(["an"]).scanner(MatchKind::All);
    let text = "banana ".repeat(10);
    assert_eq!(scanner.try_push(&text, |found| Break(found.range())), Break(1..3));
    assert_eq!(scanner.try_push(&text, |_| Break(())), Continue(()));
    assert_eq!(scanner.try_finish(|_| Break(())), Continue(()));
}

#[test]
fn the_words_at_a_start_depend_on_text_however_far() {
    let dictionary = with(Dictionary::builder().skip("."), &["b", "bc"]);
    dictionary.allow("ab").unwrap();
    let gap = ".".repeat(10_000);
    let text = format!("{gap}a{gap}b{gap}c{gap}");
    let ranges =
        Vec::from_iter(dictionary.find_at(&text, 20_001).iter().map(|found| (found.start(), found.end())));
    assert_eq!(ranges, [(20_001, 30_003)]);
    assert!(dictionary.find_at(&text, 20_000).is_empty() && dictionary.find_at(&text, text.len()).is_empty());
}

#[test]
fn a_string_stays_a_string_when_a_word_cuts_a_character() {
    assert_eq!(Dictionary::from_iter([b"\xC3"]).redact_str("é", "#"), "#\u{FFFD}");
}

#[test]
fn matches_differ_by_range_word_or_value() {
    let first = |word: &str, value, text: &str| {
        let dictionary = Dictionary::builder().ignore_case(true).build();
        dictionary.add_with_value(word, value).unwrap();
        dictionary.find_first(text).unwrap()
    };
    assert_eq!(first("a", 1, "a"), first("a", 1, "A"));
    for other in [first("a", 1, " a"), first("A", 1, "a"), first("a", 2, "a")] {
        assert_ne!(first("a", 1, "a").as_match(), other.as_match());
    }
}

#[test]
fn a_clone_has_everything_and_a_cleared_dictionary_only_its_options() {
    let dictionary = Dictionary::builder().whole_words(true).wildcards(true).fold(Fold::Leet).build();
    dictionary.try_extend((0..9000).map(|number| format!("x{number}*"))).unwrap();
    dictionary.add_with_value("$pam*", 7).unwrap();
    dictionary.allow("spam filter").unwrap();
    let copy = dictionary.clone();
    assert!(copy.words().eq(dictionary.words()) && copy.options() == dictionary.options());

    dictionary.clear();
    assert_eq!((dictionary.len(), dictionary.allowed().len(), dictionary.is_match("x22")), (0, 0, false));
    assert_eq!(
        copy.replace_str("spam filter, spammer", |found| found.value().to_string()),
        "spam filter, 7mer"
    );
    assert!(dictionary.add("spam*").unwrap() && dictionary.is_match("5pam filter"));
}

#[test]
fn try_extend_reports_a_word_that_is_too_long() {
    let long = "a".repeat((16 << 20) + 1);
    assert!(matches!(Dictionary::new().try_extend(["a", &long]), Err(Error::WordTooLong { .. })));
}

#[test]
fn a_map_gives_back_and_frees_its_values() {
    let mut map = WordMap::with(&Dictionary::builder().ignore_case(true));
    let [one, two, three] = [1, 2, 3].map(Rc::new);
    assert_eq!(map.insert("Ann", Rc::clone(&one)), Ok(None));
    assert_eq!(map.insert("", Rc::clone(&one)), Err(Error::EmptyWord));
    assert_eq!(map.insert("ANN", Rc::clone(&two)), Ok(Some(Rc::clone(&one))));
    map.extend([("Lee", Rc::clone(&three))]);
    assert_eq!((map.remove("ann"), map.remove("ann")), (Some(Rc::clone(&two)), None));
    map.insert("York", Rc::clone(&one)).unwrap();

    let mut values = Vec::new();
    map.for_each(MatchKind::All, "Ann Lee of York", |_, value| values.push(**value));
    assert_eq!((values, map.len(), map.iter().len()), (vec![3, 1], 2, 2));
    map.allow("Leeds").unwrap();
    assert_eq!(
        map.clone().find_first("Leeds, York").map(|(found, value)| (found.start(), **value)),
        Some((7, 1))
    );
    map.clear();
    assert!(map.is_empty() && [one, two, three].iter().all(|value| Rc::strong_count(value) == 1));
}
