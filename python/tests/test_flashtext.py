"""`KeywordProcessor` as a Python object, and its files."""

import copy
import gc
import pickle
import string
import weakref

import pytest

from wordsieve.flashtext import KeywordProcessor


def processor_of(*keywords):
    processor = KeywordProcessor()
    processor.add_keywords_from_list(list(keywords))
    return processor


def test_capitals_are_lowered_at_every_place_of_a_sentence():
    processor = processor_of("az", "{")
    for length in range(40):
        for start in range(length + 1):
            sentence = "[" * start + "AZ" + "[" * (length - start)
            assert processor.extract_keywords(sentence, span_info=True) == [("az", start, start + 2)]


def test_word_characters_can_change_in_place():
    processor = processor_of("a")
    assert processor.extract_keywords("a/ a_") == ["a"]
    processor.non_word_boundaries.add("/")
    assert processor.extract_keywords("a/ a_") == []
    processor.non_word_boundaries -= {"/", "_"}
    assert processor.extract_keywords("a/ a_") == ["a", "a"]


@pytest.mark.parametrize("kind", [set, list])
def test_word_characters_can_change_through_a_reference_that_the_program_kept(kind):
    processor, characters = processor_of("a"), kind("a/")
    processor.set_non_word_boundaries(characters)
    for _ in range(2):
        assert processor.extract_keywords("a/") == []
    characters.remove("/")
    del characters
    assert processor.extract_keywords("a/") == ["a"]


def test_word_characters_can_be_a_string():
    processor = processor_of("caf")
    processor.set_non_word_boundaries(string.ascii_letters + "é")
    assert processor.extract_keywords("CAFÉ caf1", span_info=True) == [("caf", 5, 8)]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda original: pickle.loads(pickle.dumps(original))])
def test_a_copy_has_the_keywords_the_settings_and_the_attributes(duplicate):
    original = processor_of("Café", "c")
    original.add_non_word_boundary("+")
    original.topic = "menu"
    restored = duplicate(original)
    original.remove_keyword("café")
    assert (restored.extract_keywords("CAFÉ c++"), restored.topic) == (["Café"], "menu")


def test_a_subclass_sees_every_keyword():
    class Plurals(KeywordProcessor):
        def __init__(self, suffix):
            super().__init__(case_sensitive=True)
            self.suffix = suffix

        def add_keyword(self, keyword, clean_name=None):
            return super().add_keyword(keyword + self.suffix, clean_name)

    processor = Plurals("s")
    processor.add_keywords_from_list(["Cat"])
    processor.add_keywords_from_dict({"canine": ["dog"]})
    assert processor.get_all_keywords() == {"Cats": "Cats", "dogs": "canine"}


def test_a_subclass_may_use_common_private_names():
    class Catalogue(KeywordProcessor):
        _add = _add_all = _clear = _get = _items = _remove = None

    catalogue = Catalogue()
    catalogue.add_keywords_from_list(["a", "b"])
    catalogue["c"] = catalogue["a"]
    del catalogue["b"]
    assert copy.copy(catalogue).get_all_keywords() == {"a": "a", "c": "a"}


def test_a_cycle_through_a_clean_name_is_collected():
    processor = KeywordProcessor()
    processor.add_keyword("a", (processor,))
    watcher = weakref.ref(processor)
    del processor
    gc.collect()
    assert watcher() is None


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_file_may_have_a_byte_order_mark_and_spaces_around_the_arrow(tmp_path, encoding):
    path = tmp_path / "keywords.txt"
    path.write_bytes("\ufeffcafé => Coffee\r\n\ufefftea\u00a0\r\n".encode(encoding))
    processor = KeywordProcessor()
    processor.add_keyword_from_file(path)
    assert processor.get_all_keywords() == {"café": "Coffee", "tea": "tea"}


@pytest.mark.parametrize(
    ("content", "error", "message"),
    [
        (b"a\nb=>c=>d\n", ValueError, "line 2: more than one '=>'"),
        (b"a\r\ncaf\xe9\r\n", UnicodeDecodeError, "line 2: pass the file's encoding"),
        ("a\n".encode("utf-16-le"), ValueError, "line 1: a NUL character"),
    ],
)
def test_a_bad_file_is_named_with_its_line_and_adds_nothing(tmp_path, content, error, message):
    path = tmp_path / "keywords.txt"
    path.write_bytes(content)
    processor = KeywordProcessor()
    with pytest.raises(error, match=f"keywords.txt', {message}"):
        processor.add_keyword_from_file(path)
    assert len(processor) == 0
