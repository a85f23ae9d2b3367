"""`Dictionary` against the naive model, after any sequence of updates."""

import pickle

import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from model import LETTERS, Model
from wordsieve import Dictionary

KINDS = st.sampled_from(["longest", "all", "distinct"])
ACTIONS = ["set", "set", "add", "update", "update", "discard", "allow", "disallow", "pickle"]


@st.composite
def histories(draw):
    """A dictionary and a model after the same updates, and a strategy for texts that hold their words."""
    whole_words = draw(st.booleans())
    options = {
        "ignore_case": draw(st.booleans()),
        "whole_words": whole_words,
        "ignore_accents": draw(st.booleans()),
        # The model has no rule for a skipped character at the edge of a whole word, nor for runs of spaces.
        "skip": "" if whole_words else draw(st.sampled_from(["", "."])),
        "word_chars": draw(st.sampled_from(["", "+"])) if whole_words else "",
    }
    letters = LETTERS.replace(" ", "") if options["ignore_accents"] else LETTERS
    dictionary, model = Dictionary(**options), Model(**options)
    pool = draw(st.lists(st.text(letters, min_size=1, max_size=3).filter(model.key), min_size=1, max_size=6))
    words = st.sampled_from(pool + [word.swapcase().replace("Я", "я") for word in pool])

    for step, action in enumerate(draw(st.lists(st.sampled_from(ACTIONS), min_size=2, max_size=12))):
        word = draw(words)
        key = model.key(word)
        if action == "set":
            dictionary[word] = f"<{step}>"
            model.set(word, f"<{step}>")
        elif action == "add":
            assert dictionary.add(word) == (key not in model.entries)
            model.entries.setdefault(key, (word, word))
        elif action == "update":
            pairs = [(word, f"<{step}.{n}>") for n, word in enumerate(draw(st.lists(words, max_size=6)))]
            dictionary.update(pairs)
            for pair in pairs:
                model.set(*pair)
        elif action == "discard":
            assert dictionary.discard(word) == (model.entries.pop(key, None) is not None)
        elif action == "allow":
            assert dictionary.allow(word) == (key not in model.allowed)
            model.allowed.add(key)
        elif action == "disallow":
            assert dictionary.disallow(word) == (key in model.allowed)
            model.allowed.discard(key)
        else:
            dictionary = pickle.loads(pickle.dumps(dictionary))
    return dictionary, model, st.lists(words | st.sampled_from(letters), max_size=8).map("".join)


@given(histories())
def test_the_mapping_holds_the_first_spelling_and_the_last_value(history):
    dictionary, model, _ = history
    expected = dict(model.entries.values())
    assert dict(dictionary.items()) == expected
    assert {word: dictionary[word] for word in dictionary} == expected
    assert len(dictionary) == len(expected)
    assert set(map(model.key, dictionary.allowed())) == model.allowed


@given(histories(), KINDS, st.data())
def test_queries_on_str(history, kind, data):
    dictionary, model, texts = history
    text = data.draw(texts)
    expected = model.find(text, kind)
    assert [tuple(match) for match in dictionary.find(text, kind)] == expected
    assert dictionary.find_words(text, kind) == [word for _, _, word, _ in expected]
    assert dictionary.find_values(text, kind) == [value for _, _, _, value in expected]
    assert dictionary.is_match(text) == bool(expected)
    assert dictionary.replace(text) == model.replace(text, lambda match: match[3])
    assert dictionary.replace(text, "ü") == model.replace(text, lambda _: "ü")
    described = model.replace(text, lambda match: str(match))
    assert dictionary.replace(text, lambda match: str(tuple(match))) == described
    assert dictionary.redact(text, "ü") == model.redact(text, "ü")
    assert dictionary.mask(text, "█") == model.mask(text, "█")


@given(histories(), KINDS, st.data())
def test_queries_on_bytes(history, kind, data):
    dictionary, model, texts = history
    text = data.draw(texts)
    expected = [
        (len(text[:start].encode()), len(text[:end].encode()), word, value)
        for start, end, word, value in model.find(text, kind)
    ]
    assert [tuple(match) for match in dictionary.find(text.encode(), kind)] == expected
    assert dictionary.replace(text.encode()) == model.replace(text, lambda match: match[3]).encode()
    assert dictionary.redact(text.encode(), b"#") == model.redact(text, "#").encode()
    assert dictionary.mask(text.encode()) == model.mask(text, "*").encode()


@given(histories(), KINDS, st.data())
def test_lists_and_columns_get_the_answers_of_single_calls(history, kind, data):
    dictionary, _, texts = history
    rows = data.draw(st.lists(st.none() | texts, max_size=5))
    column = pa.array(rows, pa.string())
    calls = [
        ("is_match", ()),
        ("find_words", (kind,)),
        ("find_values", (kind,)),
        ("replace", ()),
        ("replace", ("ü",)),
        ("replace", (repr,)),
        ("redact", ("ü",)),
        ("mask", ("█",)),
    ]
    for name, arguments in calls:
        one, many = getattr(dictionary, name), getattr(dictionary, f"{name}_many")
        expected = [None if row is None else one(row, *arguments) for row in rows]
        assert many(rows, *arguments) == expected
        assert pa.array(many(column, *arguments)).to_pylist() == expected
        assert list(many(column, *arguments)) == expected

    expected = [None if row is None else dictionary.find(row, kind) for row in rows]
    assert dictionary.find_many(rows, kind) == expected
    structs = [row and [{"start": m.start, "end": m.end, "word": m.word} for m in row] for row in expected]
    assert pa.array(dictionary.find_many(column, kind)).to_pylist() == structs
    assert list(dictionary.find_many(column, kind)) == structs
