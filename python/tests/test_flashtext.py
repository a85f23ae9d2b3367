"""`KeywordProcessor` as a Python object, and its files."""

import copy
import gc
import pickle
import string
import weakref

import flashtext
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


def test_the_class_is_also_in_the_module_where_flashtext_has_it():
    from wordsieve.flashtext.keyword import KeywordProcessor as FromKeyword

    assert FromKeyword is KeywordProcessor


def test_assigning_an_empty_trie_removes_every_keyword():
    processor = processor_of("a")
    processor.keyword_trie_dict = {}
    assert (len(processor), processor.extract_keywords("a")) == (0, [])
    processor.add_keyword("b")
    assert processor.extract_keywords("a B") == ["b"]


def test_a_trie_of_flashtext_can_be_assigned():
    theirs, ours = flashtext.KeywordProcessor(), processor_of("old")
    theirs.add_keywords_from_dict({"NYC": ["New York", "new"], ("a", 1): ["é"]})
    ours.keyword_trie_dict = theirs.keyword_trie_dict
    assert ours.get_all_keywords() == theirs.get_all_keywords()


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda processor: processor.keyword_trie_dict.clear(), AttributeError),
        (lambda processor: delattr(processor, "keyword_trie_dict"), AttributeError),
        (lambda processor: setattr(processor, "keyword_trie_dict", None), TypeError),
        (lambda processor: setattr(processor, "keyword_trie_dict", {"word": "name"}), TypeError),
    ],
)
def test_other_uses_of_the_trie_raise_and_change_nothing(call, error):
    processor = processor_of("a")
    with pytest.raises(error):
        call(processor)
    assert processor.get_all_keywords() == {"a": "a"}


class Letters:
    """Has nothing but `__contains__`, and records what it is asked."""

    def __init__(self):
        self.extra, self.asked = "", []

    def __contains__(self, character):
        self.asked.append(character)
        return character.isalpha() or character in self.extra


def test_word_characters_can_be_any_container_and_it_may_change():
    processor, letters = processor_of("caf", "a-b"), Letters()
    processor.set_non_word_boundaries(letters)
    assert processor.extract_keywords("café caf1 a-b-", span_info=True) == [("caf", 5, 8), ("a-b", 10, 13)]
    letters.extra = "1-"
    assert processor.extract_keywords("café caf1 a-b- a-b", span_info=True) == [("a-b", 15, 18)]


def test_only_the_characters_of_the_sentence_are_looked_up():
    class LargeSet(set):
        asked = []

        def __contains__(self, character):
            self.asked.append(character)
            return super().__contains__(character)

        __iter__ = __eq__ = None

    processor, characters = KeywordProcessor(), LargeSet(map(chr, range(0x4E00, 0x4E00 + 50_000)))
    processor.set_non_word_boundaries(characters)
    processor.add_keywords_from_list(["北京", "上海"])
    characters.asked.clear()
    assert processor.extract_keywords("北京 北京人") == ["北京"]
    assert sorted(characters.asked) == sorted("北京 人")


def test_an_error_of_the_container_is_passed_on():
    processor = processor_of("a")
    processor.set_non_word_boundaries(7)
    with pytest.raises(TypeError, match="int"):
        processor.extract_keywords("a")
    processor.set_non_word_boundaries("a")
    assert processor.extract_keywords("ba") == ["a"]
