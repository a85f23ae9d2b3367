//! Every query kind, under every option, against the model.

use wordsieve::{Dictionary, Engine, Kernel, Match, MatchKind, Update};

use crate::long_form::sampled;
use crate::model::{self, Found, Language, Model};

fn owned(found: Match<'_>) -> Found {
    Found { start: found.start(), end: found.end(), word: found.word(), value: found.value() }
}

/// One for each engine and each kernel that this CPU has.
fn dictionaries(model: &Model) -> Vec<(String, Dictionary)> {
    let builder = Dictionary::builder().ignore_case(model.ignore_case).whole_words(model.whole_words);
    let kernels = [Kernel::Avx512, Kernel::Avx2, Kernel::Neon, Kernel::Portable].into_iter();
    let by_kernel = kernels.filter_map(|kernel| builder.clone().kernel(kernel).ok());
    let by_engine = [Engine::Table, Engine::Automaton].map(|engine| builder.clone().engine(engine));
    by_kernel.chain(by_engine).map(|builder| (format!("{builder:?}"), builder.build())).collect()
}

fn check_queries(
    dictionary: &Dictionary,
    text: &[u8],
    all: &[Found],
    rng: &mut fastrand::Rng,
    context: &str,
) {
    let longest = model::longest(all);
    let kinds =
        [(MatchKind::All, all), (MatchKind::Distinct, &model::distinct(all)), (MatchKind::Longest, &longest)];
    for (kind, expected) in kinds {
        let found: Vec<_> = dictionary.find(kind, text).iter().map(owned).collect();
        let first_wrong = found.iter().zip(expected).find(|(found, expected)| found != expected);
        assert!(
            found == expected,
            "{kind:?}, {context}: {first_wrong:?}, {} for {}",
            found.len(),
            expected.len()
        );

        let (mut scanner, mut pushed, mut rest) = (dictionary.scanner(kind), Vec::new(), text);
        let largest_chunk = [2, 50, 100_000][rng.usize(..3)];
        while !rest.is_empty() {
            let chunk = rest.split_off(..rng.usize(..=largest_chunk).min(rest.len())).unwrap();
            scanner.push(chunk, |found| pushed.push(owned(found)));
        }
        scanner.finish(|found| pushed.push(owned(found)));
        assert!(pushed == expected, "{kind:?} in chunks, {context}");
    }
    assert_eq!(dictionary.is_match(text), !all.is_empty(), "{context}");
    assert!(dictionary.replace(text, |_| "<>") == model::replaced(text, &longest, b"<>"), "{context}");
}

fn random_update(language: &mut Language, model: &mut Model, deletes: u8) -> (Update<Vec<u8>>, bool) {
    let roll = language.rng.u8(..10);
    if roll < deletes {
        let word = language.known_word();
        let changed = model.delete(&word);
        return (Update::Delete(word), changed);
    }
    let word = language.word();
    if roll < 9 {
        let changed = model.add(&word);
        return (Update::Add(word), changed);
    }
    let (key, value) = (model.key(&word), language.rng.u64(..3) << 62);
    let changed = model.words.get(&key).is_none_or(|(_, old)| *old != value);
    if changed {
        model.words.insert(key, (word.clone(), value));
    }
    (Update::AddWithValue(word, value), changed)
}

fn compare_with_model(ignore_case: bool, whole_words: bool) {
    for seed in sampled(0..60, 11) {
        let (mut language, mut model) =
            (Language::new(seed), Model { ignore_case, whole_words, ..Model::default() });
        let dictionaries = dictionaries(&model);
        for round in 0..24 {
            // The dictionary grows and then shrinks, which brings on both kinds of rebuild.
            let (size, deletes) =
                ([1, 3, 8, 20 * (1 + seed as usize % 7)][round % 4], if round < 14 { 2 } else { 8 });
            let (updates, changes): (Vec<_>, Vec<_>) =
                (0..size).map(|_| random_update(&mut language, &mut model, deletes)).unzip();
            let len = if round == 12 && seed % 7 == 0 { 150_000 } else { [0, 9, 70, 600, 5000][round % 5] };
            let (text, probe) = (language.text(len), language.known_word());
            let all = model.all(&text);
            for (name, dictionary) in &dictionaries {
                let context = format!("seed {seed}, round {round}, {name}");
                assert_eq!(
                    dictionary.apply(updates.clone()),
                    Ok(changes.iter().filter(|&&c| c).count()),
                    "{context}"
                );
                assert_eq!(dictionary.len(), model.words.len(), "{context}");
                assert_eq!(dictionary.value(&probe), model.words.get(&model.key(&probe)).map(|word| word.1));
                check_queries(dictionary, &text, &all, &mut language.rng, &context);
            }
        }
        let mut words: Vec<_> = dictionaries[0].1.words().collect();
        words.sort_by_key(|(word, _)| model.key(word));
        assert!(words.iter().eq(model.words.values()), "seed {seed}");
    }
}

#[test]
fn exact_anywhere() {
    compare_with_model(false, false);
}

#[test]
fn ignoring_case() {
    compare_with_model(true, false);
}

#[test]
fn whole_words() {
    compare_with_model(false, true);
}

#[test]
fn whole_words_ignoring_case() {
    compare_with_model(true, true);
}

#[test]
fn many_texts_give_the_answers_of_one_at_a_time() {
    let mut language = Language::new(8);
    let words: Vec<_> = (0..500).map(|_| language.word()).collect();
    let texts: Vec<_> = (0..300).map(|n| language.text(n * 13)).collect();
    for threads in [1, 2, 7] {
        let mut dictionary = Dictionary::builder().threads(threads.try_into().unwrap()).build();
        dictionary.extend(&words);
        let answers = dictionary.find_many(MatchKind::All, &texts);
        assert_eq!(answers.len(), texts.len());
        for (answer, text) in answers.iter().zip(&texts) {
            assert!(answer.iter().map(owned).eq(dictionary.find(MatchKind::All, text).iter().map(owned)));
        }
    }
}

#[test]
fn arbitrary_bytes_match_alike_on_both_paths_and_in_chunks() {
    const BYTES: &[u8] = b"\xE2\x84\xAA\xC8\xBA\xB1\xA5\xCC\x81kK \0\xF0";
    let mut rng = fastrand::Rng::with_seed(3);
    for round in 0..2000 {
        let mut bytes = |len| (0..len).map(|_| BYTES[rng.usize(..BYTES.len())]).collect::<Vec<_>>();
        let model = Model { ignore_case: round % 2 == 0, whole_words: round % 4 < 2, ..Model::default() };
        let (words, text) = (Vec::from_iter((0..8).map(|n| bytes(1 + n % 3))), bytes(300));
        let mut answers = dictionaries(&model).into_iter().map(|(_, mut dictionary)| {
            dictionary.extend(&words);
            let mut scanner = dictionary.scanner(MatchKind::Longest);
            let mut pushed = Vec::new();
            text.iter().for_each(|&byte| scanner.push([byte], |found| pushed.push(owned(found))));
            scanner.finish(|found| pushed.push(owned(found)));
            assert_eq!(dictionary.replace(&text, |_| "#"), model::replaced(&text, &pushed, b"#"));
            dictionary.find(MatchKind::All, &text).iter().map(owned).collect::<Vec<_>>()
        });
        let first = answers.next().unwrap();
        answers.for_each(|answer| assert_eq!(answer, first, "round {round}, {words:x?}"));
    }
}
