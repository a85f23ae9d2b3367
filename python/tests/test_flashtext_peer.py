"""`KeywordProcessor` against the real flashtext."""

import flashtext
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wordsieve.flashtext import KeywordProcessor

LETTERS = "abAB1_ .+-\n\0éÉßΣςK\u0301北京가뀀😀\ud800"


def outcome(call, *arguments):
    try:
        return call(*arguments)
    except Exception as error:
        return type(error)


def expected_spans(theirs, sentence):
    """flashtext's matches, and those that it loses because they start right at the end of another."""
    lowered = sentence if theirs.case_sensitive else sentence.lower()
    spans, start = [], 0
    while True:
        rest = theirs.extract_keywords(lowered[start:], span_info=True)
        if not rest:
            return spans
        clean_name, left, right = rest[0]
        spans.append((clean_name, start + left, start + right))
        end = start + right
        start = end + 1 if lowered[end - 1] in theirs.non_word_boundaries else end


def replaced(sentence, spans):
    for clean_name, start, end in reversed(spans):
        sentence = sentence[:start] + clean_name + sentence[end:]
    return sentence


@given(st.booleans(), st.data())
def test_any_sequence_of_calls_gets_the_same_answers(case_sensitive, data):
    ours, theirs = KeywordProcessor(case_sensitive), flashtext.KeywordProcessor(case_sensitive)
    letter = st.sampled_from(LETTERS)
    pool = data.draw(st.lists(st.lists(letter, max_size=3).map("".join), min_size=1, max_size=6))
    word = st.sampled_from(pool)
    name = st.sampled_from([None, "", "X", "Y z"])
    words = st.lists(word, max_size=4)
    sentence = st.lists(word | letter | st.just(" "), max_size=10).map("".join)
    calls = {
        "add_keyword": (word, name),
        "add_keywords_from_list": (words,),
        "add_keywords_from_dict": (st.dictionaries(name, words),),
        "__setitem__": (word, name),
        "remove_keyword": (word,),
        "remove_keywords_from_list": (words,),
        "remove_keywords_from_dict": (st.dictionaries(name, words, max_size=1),),
        "__delitem__": (word,),
        "get_keyword": (word,),
        "__getitem__": (word,),
        "__contains__": (word,),
        "add_non_word_boundary": (letter,),
        "set_non_word_boundaries": (st.sets(letter),),
    }
    methods = data.draw(st.lists(st.sampled_from(list(calls)), max_size=8))
    for method in ["add_keywords_from_list", "add_keyword", *methods]:
        arguments = data.draw(st.tuples(*calls[method]))
        assert getattr(ours, method)(*arguments) == getattr(theirs, method)(*arguments)
        assert (len(ours), ours.get_all_keywords()) == (len(theirs), theirs.get_all_keywords())

        text = data.draw(sentence)
        spans = expected_spans(theirs, text)
        assert ours.extract_keywords(text, span_info=True) == spans
        assert ours.extract_keywords(text) == [clean_name for clean_name, _, _ in spans]
        assert ours.replace_keywords(text) == replaced(text, spans)


WORD = st.text("abAB1_", min_size=1, max_size=2)
PHRASE = st.builds(str.join, st.sampled_from(" -."), st.lists(WORD, min_size=1, max_size=3))


@given(st.booleans(), st.lists(PHRASE, min_size=1, max_size=6), st.data())
def test_ordinary_keywords_get_exactly_the_answers_of_flashtext(case_sensitive, keywords, data):
    ours, theirs = KeywordProcessor(case_sensitive), flashtext.KeywordProcessor(case_sensitive)
    for number, keyword in enumerate(keywords):
        assert ours.add_keyword(keyword, f"<{number}>") == theirs.add_keyword(keyword, f"<{number}>")
    pieces = st.sampled_from(keywords) | st.sampled_from(" ,.-\né😀") | WORD
    text = "".join(data.draw(st.lists(pieces, max_size=12)))
    assert ours.extract_keywords(text, span_info=True) == theirs.extract_keywords(text, span_info=True)
    assert ours.replace_keywords(text) == theirs.replace_keywords(text)


@pytest.mark.parametrize("case_sensitive", [False, True])
@pytest.mark.parametrize(
    "method", sorted(name for name in vars(flashtext.KeywordProcessor) if "keyword" in name)
)
def test_odd_arguments_get_the_same_results_and_exception_types(case_sensitive, method):
    if method == "get_all_keywords":
        arguments = [()]
    elif "_from_" in method:
        odd = (None, "a", ("a",), ["a", None, "", 5, "b"], {"x": "a"}, {"x": ["a"], "y": ("b",)})
        arguments = [(argument,) for argument in odd]
    else:
        arguments = [(argument,) for argument in (None, "", 0, 5, float("nan"))]
    for given_arguments in arguments:
        ours, theirs = KeywordProcessor(case_sensitive), flashtext.KeywordProcessor(case_sensitive)
        expected = outcome(getattr(theirs, method), *given_arguments)
        assert outcome(getattr(ours, method), *given_arguments) == expected
        assert ours.get_all_keywords() == theirs.get_all_keywords()


def test_a_clean_name_is_any_object_and_iteration_is_refused():
    for processor in (KeywordProcessor(), flashtext.KeywordProcessor()):
        processor.add_keyword("Delhi", ("city", 1))
        assert processor.extract_keywords(sentence="delhi", span_info=1) == [(("city", 1), 0, 5)]
        assert outcome(processor.replace_keywords, "delhi") is TypeError
        assert outcome(iter, processor) is NotImplementedError


def test_a_file_gives_the_same_keywords(tmp_path):
    path = tmp_path / "keywords.txt"
    path.write_bytes("Java_2e=>java \r\n  c++\t\n\ncafé=>\n=>lost\rlast".encode("latin-1"))
    ours, theirs = KeywordProcessor(), flashtext.KeywordProcessor()
    assert ours.add_keyword_from_file(path, "latin-1") == theirs.add_keyword_from_file(path, "latin-1")
    assert ours.get_all_keywords() == theirs.get_all_keywords()
    assert len(ours) == 4


@pytest.mark.parametrize(
    ("keywords", "method", "arguments", "right"),
    [
        (["ada"], "extract_keywords", ("İ İ Ada", True), [("ada", 4, 7)]),
        (["İz"], "extract_keywords", ("İz İZ", True), [("İz", 0, 2), ("İz", 3, 5)]),
        (["ada"], "replace_keywords", ("İ Ada!",), "İ ada!"),
        (["北京", "上海"], "extract_keywords", ("北京上海",), ["北京", "上海"]),
        (["c++", ".net"], "extract_keywords", ("c++.net",), ["c++", ".net"]),
        (["a"], "replace_keywords", ("AÉ",), "aÉ"),
    ],
)
def test_the_documented_differences(keywords, method, arguments, right):
    ours, theirs = KeywordProcessor(), flashtext.KeywordProcessor()
    ours.add_keywords_from_list(keywords)
    theirs.add_keywords_from_list(keywords)
    assert getattr(ours, method)(*arguments) == right
    assert outcome(getattr(theirs, method), *arguments) != right


@pytest.mark.parametrize("is_word_char", [False, True])
def test_each_character_has_the_case_and_the_class_that_flashtext_gives_it(is_word_char):
    codes = [*range(0x80, 0x2200), *range(0xFF00, 0x10000), 0x10400]
    characters = [chr(code) for code in codes if chr(code) not in "İΣ"]
    ours, theirs = KeywordProcessor(), flashtext.KeywordProcessor()
    for processor in (ours, theirs):
        processor.add_keywords_from_list(["x", *(f"y{character}" for character in characters)])
        if is_word_char:
            processor.non_word_boundaries.update(character.lower() for character in characters)
    for character in characters:
        text = f"x{character} {character}x Y{character} x"
        assert ours.extract_keywords(text, span_info=True) == theirs.extract_keywords(text, span_info=True)
