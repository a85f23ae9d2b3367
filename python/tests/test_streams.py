"""Rewriting a text that arrives in chunks."""

import asyncio
import gc
import weakref

import pytest
from hypothesis import given
from hypothesis import strategies as st

from test_dictionary_model import histories
from wordsieve import Dictionary, Match, rewrite_stream

SECRETS = Dictionary({"Project Falcon": "[project]", "ass": "donkey"}, whole_words=True)
TOKENS = ["The ass", "istant knows Project Fal", None, "con"]
MASKED = "The assistant knows **************"


def in_chunks(text, cuts):
    edges = [0, *sorted(cuts), len(text)]
    return [text[start:end] for start, end in zip(edges, edges[1:], strict=False)]


@given(histories(), st.booleans(), st.data())
def test_any_cuts_give_the_answer_for_the_whole_text(history, as_bytes, data):
    dictionary, _, texts = history
    text = data.draw(texts)
    text = text.encode() if as_bytes else text
    chunks = in_chunks(text, data.draw(st.lists(st.integers(0, len(text)), max_size=8)))
    for rewriter, expected in [
        (dictionary.masker("█"), dictionary.mask(text, "█")),
        (dictionary.redactor("ü"), dictionary.redact(text, "ü")),
        (dictionary.replacer(), dictionary.replace(text)),
        (dictionary.replacer("ü"), dictionary.replace(text, "ü")),
        (dictionary.replacer(repr), dictionary.replace(text, repr)),
    ]:
        for _ in range(2):
            assert text[:0].join([*map(rewriter.feed, chunks), rewriter.flush()]) == expected


def test_only_a_possible_match_is_held_back():
    masker = Dictionary(["red kite"]).masker()
    assert masker.feed("Hello, a red ki") == "Hello, a "
    assert masker.feed("ng") == "red king"
    assert masker.flush() == masker.flush() == ""


def test_a_long_chunk_gets_the_same_answer():
    text = "é ass " * 10_000
    for rewriter, expected in [
        (SECRETS.masker(), SECRETS.mask(text)),
        (SECRETS.replacer(repr), SECRETS.replace(text, repr)),
    ]:
        assert rewriter.feed(text) + rewriter.flush() == expected


def test_a_stream_keeps_the_words_and_values_of_its_first_chunk():
    dictionary = Dictionary({"cat": "1"})
    replacer = dictionary.replacer()
    dictionary["dog"] = "2"
    start = replacer.feed("ca")
    dictionary.clear()
    dictionary.update({"bird": "3", "dog": "4"})
    assert start + replacer.feed("t dog bird") + replacer.flush() == "1 2 bird"
    assert replacer.feed("cat dog bird") + replacer.flush() == "cat 4 3"


@pytest.mark.parametrize(
    ("chunk", "error"), [(b"x", TypeError), (None, TypeError), ("\ud800", UnicodeEncodeError)]
)
def test_a_bad_chunk_is_refused_and_the_stream_goes_on(chunk, error):
    masker = SECRETS.masker()
    start = masker.feed("an as")
    with pytest.raises(error):
        masker.feed(chunk)
    assert start + masker.feed("s") + masker.flush() == "an ***"


@pytest.mark.parametrize(
    ("make", "error"),
    [
        (lambda: SECRETS.masker("**"), ValueError),
        (lambda: SECRETS.redactor(7), TypeError),
        (lambda: SECRETS.replacer(7), TypeError),
        (lambda: SECRETS.redactor(b"#").feed("text"), TypeError),
        (lambda: Dictionary([b"\xa9"]).masker().feed("é"), TypeError),
        (lambda: rewrite_stream(TOKENS, SECRETS.masker()), TypeError),
    ],
)
def test_bad_arguments_are_refused(make, error):
    with pytest.raises(error):
        make()


def test_no_text_is_lost_when_a_replacement_fails():
    names = {}
    replacer = SECRETS.replacer(lambda match: names[match.word])
    with pytest.raises(KeyError):
        replacer.feed("an ass or ")
    with pytest.raises(KeyError):
        replacer.flush()
    with pytest.raises(ValueError, match="flush"):
        replacer.feed("more")
    names["ass"] = "mule"
    assert replacer.flush() == "an mule or "


def test_a_function_gets_offsets_from_the_start_of_the_stream():
    seen = []
    list(rewrite_stream(SECRETS.replacer(lambda match: seen.append(match) or ""), ["😀 é", " a", "ss."]))
    assert seen == [Match(4, 7, "ass", "donkey")]


def test_an_iterator_is_rewritten_as_it_is_read():
    tokens = iter(TOKENS)
    pieces = rewrite_stream(SECRETS.masker(), tokens)
    assert (next(pieces), tokens.__length_hint__()) == ("The ", 3)
    assert "The " + "".join(pieces) == MASKED


def test_one_rewriter_serves_many_async_streams_at_once():
    masker = SECRETS.masker()

    async def tokens():
        for token in TOKENS:
            await asyncio.sleep(0)
            yield token

    async def read():
        return "".join([piece async for piece in rewrite_stream(masker, tokens())])

    async def read_three():
        return await asyncio.gather(read(), read(), read())

    assert asyncio.run(read_three()) == [MASKED] * 3


def test_a_stream_that_breaks_off_shows_nothing_that_was_held_back():
    def tokens():
        yield "about Project Fal"
        raise ConnectionError

    masker, shown = SECRETS.masker(), []
    with pytest.raises(ConnectionError):
        shown.extend(rewrite_stream(masker, tokens()))
    assert shown == ["about "]
    assert list(rewrite_stream(masker, ["next!"])) == ["next!"]


def test_a_rewriter_releases_old_values_and_is_collected_in_a_cycle():
    class Label(str): ...

    dictionary = Dictionary({"cat": Label("1"), "dog": Label("2")})
    cat, dog = weakref.ref(dictionary["cat"]), weakref.ref(dictionary["dog"])
    replacer = dictionary.replacer()
    replacer.feed("ca")
    del dictionary["cat"]
    assert cat() is not None
    del replacer
    assert cat() is None

    dictionary["dog"].replacer = dictionary.replacer()
    dictionary["dog"].replacer.feed("do")
    del dictionary
    gc.collect()
    assert dog() is None
