"""`Dictionary` as a Python object: its options, its errors and the lives of its values."""

import copy
import gc
import pickle
import sys
import weakref
from collections.abc import MutableMapping

import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wordsieve import Dictionary, Match
from wordsieve._dictionary import Options


class Value:
    pass


class Glossary(Dictionary):
    def __init__(self, topic):
        super().__init__(ignore_case=True)
        self.topic = topic


@pytest.mark.parametrize(
    ("options", "word", "text", "matched"),
    [
        ({}, "b", "😀é b", ["b"]),
        ({"ignore_case": True}, "port", "İzmir PORT", ["PORT"]),
        ({"whole_words": True}, "caf", "café", []),
        ({"normalize": True}, "café", "un cafe\u0301", ["cafe\u0301"]),
        ({"normalize": True}, "new york", "😀 new\u00a0\nyork", ["new\u00a0\nyork"]),
        ({"normalize": True, "ignore_case": True}, "maße", "MASSE", ["MASSE"]),
        ({"ignore_accents": True}, "resume", "a résumé", ["résumé"]),
        ({"skip": ".*-"}, "spam", "-s.p*a-m-", ["s.p*a-m"]),
        ({"whole_words": True, "word_chars": "+#"}, "c", "c++ c", ["c"]),
        ({"ignore_case": True, "allow": ["essex"]}, "sex", "Essex SEX", ["SEX"]),
        ({"whole_words": True, "wildcards": True}, "spam*", "antispam spammers", ["spam"]),
        ({"ignore_case": True, "acronyms": True}, "US", "tell us of the US", ["US"]),
        ({"domains": True}, "bad.example", "a.bad.example not-bad.example", ["bad.example"]),
        ({"same": "赌賭"}, "赌", "賭", ["賭"]),
        ({"same": ["ab", "cd"]}, "ac", "bd ca", ["bd"]),
        ({"fold": "leet"}, "spam", "$p4m", ["$p4m"]),
        ({"fold": ["punctuation", "kana"]}, "ス'", "す’", ["す’"]),
    ],
)
def test_each_option_matches_and_survives_copying(options, word, text, matched):
    original = Dictionary([word], **options)
    copies = [original.copy(), copy.copy(original), copy.deepcopy(original)]
    pickled = [pickle.loads(pickle.dumps(original, n)) for n in range(pickle.HIGHEST_PROTOCOL + 1)]
    for dictionary in [original, *copies, *pickled]:
        assert [text[match.start : match.end] for match in dictionary.find(text)] == matched


def test_a_repeated_word_keeps_its_first_spelling_and_its_last_value():
    dictionary = Dictionary([("Ab", 1), ("AB", 2), ("ab", 3)], ignore_case=True)
    assert dictionary == {"Ab": 3}
    assert pa.array(dictionary.find_words_many(pa.array(["aB"]))).to_pylist() == [["Ab"]]


def test_matches_that_share_a_ligature_replace_it_once():
    dictionary = Dictionary({"f": "#", "i": "#"}, normalize=True)
    assert dictionary.replace("aﬁb") == dictionary.replace("aﬁb", "#") == "a#b"


def test_it_is_a_mutable_mapping():
    dictionary = Dictionary({"a": 1, b"b": 2}, ignore_case=True)
    assert isinstance(dictionary, MutableMapping)
    assert dictionary == {"a": 1, b"b": 2}
    assert (dictionary["A"], dictionary["b"], dictionary.get("c"), "" in dictionary) == (1, 2, None, False)
    assert dictionary.setdefault("c", 3) == 3
    assert (dictionary.pop("C"), dictionary.pop("c", None)) == (3, None)
    dictionary.update([("d", 4), ["e", 5]], f=6)
    assert sorted(dictionary.values()) == [1, 2, 4, 5, 6]
    assert 4 in dictionary.values()
    assert ("D", 4) in dictionary.items()
    assert sorted(dictionary.popitem()[1] for _ in range(5)) == [1, 2, 4, 5, 6]
    for missing in (dictionary.popitem, lambda: dictionary["a"], lambda: dictionary.pop("a")):
        with pytest.raises(KeyError):
            missing()


def test_it_can_change_during_iteration_and_replacement():
    dictionary = Dictionary(["a", "b", "c"])
    assert dictionary.replace("abc", lambda match: dictionary.pop(match.word).upper()) == "ABC"
    dictionary.update(["a", "b"])
    for word in dictionary:
        del dictionary[word]
    assert not dictionary


def test_clear_keeps_the_options_and_the_allowed_phrases():
    dictionary = Dictionary(["old"], ignore_case=True, allow=["essex", b"\xff"])
    dictionary.clear()
    dictionary.add("sex")
    assert dictionary.find("old Essex SEX") == [Match(10, 13, "sex", "sex")]
    assert set(dictionary.allowed()) == {"essex", b"\xff"}


def test_a_match_is_a_plain_value():
    [match] = Dictionary({"b": 7}).find("ab")
    assert repr(match) == "Match(start=1, end=2, word='b', value=7)"
    assert {match} == {pickle.loads(pickle.dumps(match))}
    assert match != Match(1, 2, "b", 8)
    assert match != "b"
    assert match == Match(start=1, end=2, word="b", value=7)
    with pytest.raises(AttributeError):
        match.start = 0
    with pytest.raises(TypeError, match="value"):
        Match(1, 2, "b")
    with pytest.raises(TypeError):
        object.__new__(Match)


def test_answers_leak_no_references():
    value = Value()
    dictionary = Dictionary({"a": value})
    before = sys.getrefcount(value), sys.getrefcount(Match)
    for text in ("a" * 50, "a" * 10_000):
        dictionary.find(text)
        dictionary.find_values_many([text])
        dictionary.replace(text, lambda match: Match(*match).word)
    after = sys.getrefcount(value), sys.getrefcount(Match)
    assert after == before


def test_a_long_chain_of_matches_is_released():
    chain = Value()
    watcher = weakref.ref(chain)
    for link in range(500_000):
        chain = Match(0, 1, "a", chain) if link % 2 else Match(0, 1, chain, chain)
    del chain
    assert watcher() is None


def test_repr_is_short():
    assert repr(Dictionary({"a": 1}, ignore_case=True)) == "Dictionary({'a': 1}, ignore_case=True)"
    assert repr(Dictionary(map(str, range(100)))).endswith("'7': '7', ...})")
    cycle = Dictionary()
    cycle["a"] = cycle
    assert repr(cycle) == "Dictionary({'a': ...})"


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda d: d.find(None), TypeError, "the text must be str or bytes, not NoneType"),
        (lambda d: d.find("a\ud800"), UnicodeEncodeError, "position 1: surrogates"),
        (lambda d: d.find("a", "first"), ValueError, "kind must be"),
        (lambda d: d.add(5), TypeError, "a word must be str or bytes, not int"),
        (lambda d: d.add("\udfff"), UnicodeEncodeError, "surrogates"),
        (lambda d: d.add(""), ValueError, "empty"),
        (lambda d: d.add(b"x" * ((16 << 20) + 1)), ValueError, "over the limit"),
        (lambda d: d.allow(""), ValueError, "empty"),
        (lambda d: d.update([("a", 2), "new", ""]), ValueError, "empty"),
        (lambda d: d.update(["new", None]), TypeError, "not NoneType"),
        (lambda d: d.update([("x", 1, 2)]), ValueError, "pair"),
        (lambda d: d.update("word"), TypeError, "not one str"),
        (lambda d: d.replace("a"), TypeError, "a replacement must be str or bytes, not int"),
        (lambda d: d.replace("a", b"x"), TypeError, "must be str, not bytes"),
        (lambda d: d.replace("a", lambda _: 1 / 0), ZeroDivisionError, "division"),
        (lambda d: d.redact("a", "\ud800"), UnicodeEncodeError, "surrogates"),
        (lambda d: d.mask("a", "**"), ValueError, "length 1"),
        (lambda d: d.find_many("a"), TypeError, "a list or a column, not str"),
        (lambda d: d.find_many(["a", 1.5]), TypeError, "each text must be str or bytes, not float"),
        (lambda d: d.find_many(["\ud800"]), UnicodeEncodeError, "surrogates"),
        (lambda _: Dictionary(threads=0), ValueError, "at least 1"),
        (lambda _: Dictionary(skip=["."]), TypeError, "skip must be a str"),
        (lambda _: Dictionary(word_chars="+"), ValueError, "whole_words"),
        (lambda _: Dictionary(ignorecase=True), TypeError, "unexpected keyword argument 'ignorecase'"),
        (lambda _: Dictionary(wildcards=True), ValueError, "wildcards needs whole_words"),
        (lambda _: Dictionary(fold="l33t"), ValueError, "fold takes .*leet"),
        (lambda _: Dictionary(fold=True), TypeError, "fold must be a str or an iterable"),
        (lambda _: Dictionary(same=["a", "b"]), ValueError, "two or more characters"),
        (lambda _: Dictionary(same={"ab": "c"}), TypeError, "not dict"),
        (lambda _: Dictionary(allow="essex"), TypeError, "not one str"),
    ],
)
def test_bad_input_is_named_and_changes_nothing(call, error, message):
    dictionary = Dictionary({"a": 1})
    with pytest.raises(error, match=message):
        call(dictionary)
    assert dictionary == {"a": 1}
    assert dictionary.find_values("a new") == [1]


def test_a_word_that_is_not_utf8_searches_only_bytes():
    dictionary = Dictionary([b"\xa9", "é"])
    assert dictionary.find_words("é".encode(), "all") == ["é", b"\xa9"]
    for query in (dictionary.find, dictionary.is_match, dictionary.mask):
        with pytest.raises(TypeError, match="not UTF-8"):
            query("é")
    with pytest.raises(TypeError, match="not UTF-8"):
        dictionary.find_many([b"x", "é"])
    del dictionary[b"\xa9"]
    assert dictionary.find_words("é") == ["é"]


@pytest.mark.parametrize(
    "remove",
    [
        lambda d: d.discard("a"),
        lambda d: d.__setitem__("a", None),
        lambda d: d.update({"a": None}),
        lambda d: d.clear(),
    ],
)
def test_a_value_is_released_when_its_word_goes(remove):
    dictionary = Dictionary({"a": Value()})
    dictionary.find_many(["a" * 10_000])
    # A finalizer may use the dictionary.
    watcher = weakref.finalize(dictionary["a"], dictionary.add, "released")
    remove(dictionary)
    assert not watcher.alive
    assert "released" in dictionary


def test_cycles_through_values_and_matches_are_collected():
    dictionary = Dictionary({"a": Value()})
    dictionary["self"] = dictionary
    dictionary["a"].matches = dictionary.find("a")
    watcher = weakref.ref(dictionary["a"])
    assert any(referent is watcher() for referent in gc.get_referents(dictionary))
    del dictionary
    gc.collect()
    assert watcher() is None


def test_a_subclass_pickles_with_its_attributes_and_cycles():
    glossary = Glossary("birds")
    glossary["Tern"] = glossary
    restored = pickle.loads(pickle.dumps(glossary))
    assert (type(restored), restored.topic) == (Glossary, "birds")
    assert restored.find_values("TERN")[0] is restored


def test_every_option_of_the_library_has_a_type_and_a_description():
    names = set(Dictionary().options)
    assert names | {"allow"} == set(Options.__annotations__)
    assert [name for name in names if f"{name}: " not in Dictionary.__doc__] == []


def test_the_options_make_an_equal_dictionary():
    options = Dictionary(same="ab", fold="leet,kana", skip=".", threads=3).options
    assert (options["same"], options["fold"], options["acronyms"]) == (("ab",), ("leet", "kana"), False)
    assert Dictionary(**options).options == options


@given(st.text("aé北😀", max_size=200), st.data())
def test_offsets_count_characters_for_matches_of_any_length(text, data):
    cuts = data.draw(st.lists(st.tuples(st.integers(0, len(text)), st.integers(1, 80)), max_size=5))
    words = {text[start : start + length] for start, length in cuts} - {""}
    expected = sorted(
        (at, at + len(word)) for word in words for at in range(len(text)) if text.startswith(word, at)
    )
    assert [(match.start, match.end) for match in Dictionary(words).find(text, "all")] == expected
