"""`KeywordProcessor`, in the module where flashtext has it."""

from __future__ import annotations

import string
from collections.abc import Container, Iterable, Iterator, Mapping
from itertools import repeat
from typing import TYPE_CHECKING, Any, NoReturn

from .._fork import settle_before_fork
from .._native import KeywordCore
from .._state import Call, canonical_items, copy_with, is_format_1, reduce_with
from ._keyword_file import FilePath, read_keywords

if TYPE_CHECKING:
    from typing_extensions import Self

__all__ = ["KeywordProcessor"]

# In flashtext's trie, the key of a clean name.
_CLEAN_NAME = "_keyword_"


class KeywordProcessor(KeywordCore):
    """Finds keywords as whole words, and reports or replaces them by their clean names.

    The characters of a word are those in `non_word_boundaries`: at first, ASCII letters, digits and `_`.
    `wordsieve.Dictionary` knows the letters of every script.
    """

    __module__ = "wordsieve.flashtext"

    # The compiled methods are reached by `super`, since a subclass may use names like `_items` for its own.
    def __init__(self, case_sensitive: bool = False) -> None:
        settle_before_fork(self)
        super()._clear()
        self.case_sensitive = case_sensitive
        self.non_word_boundaries = set(string.ascii_letters + string.digits + "_")

    def __contains__(self, word: str) -> bool:
        return super()._get(word) is not None

    def __getitem__(self, word: str) -> Any:
        return super()._get(word)

    def __setitem__(self, keyword: str, clean_name: Any = None) -> bool:
        return super()._add(keyword, clean_name)

    def __delitem__(self, keyword: str) -> bool:
        return super()._remove(keyword)

    def __iter__(self) -> NoReturn:
        raise NotImplementedError("a KeywordProcessor is not iterable: use get_all_keywords()")

    @property
    def keyword_trie_dict(self) -> Mapping[str, Any]:
        """Assign `{}` to remove every keyword, or flashtext's trie to replace them. It cannot be read."""
        raise AttributeError(
            "keyword_trie_dict cannot be read or changed in place, since there is no trie: "
            "use get_all_keywords(), or assign {} to remove every keyword"
        )

    @keyword_trie_dict.setter
    def keyword_trie_dict(self, trie: Mapping[str, Any]) -> None:
        items = _items_of_trie(trie)
        super()._clear()
        _add_as_written(self, items)

    def set_non_word_boundaries(self, non_word_boundaries: Container[str]) -> None:
        """Makes these, and no others, the characters of a word. Any object with `__contains__` will do."""
        self.non_word_boundaries = non_word_boundaries

    def add_non_word_boundary(self, character: str) -> None:
        """Makes one more character part of a word."""
        self.non_word_boundaries.add(character)

    def add_keyword(self, keyword: str, clean_name: Any = None) -> bool:
        """Adds a keyword or changes its clean name, which by default is itself. Says whether it is new."""
        return self.__setitem__(keyword, clean_name)

    def remove_keyword(self, keyword: str) -> bool:
        """Removes a keyword, and says whether it was present."""
        return self.__delitem__(keyword)

    def get_keyword(self, word: str) -> Any:
        """The clean name of a keyword, or None."""
        return self.__getitem__(word)

    def get_all_keywords(self) -> dict[str, Any]:
        """Each keyword, in lower case unless case counts, with its clean name."""
        return dict(super()._items())

    def add_keyword_from_file(self, keyword_file: FilePath, encoding: str | None = "utf-8") -> None:
        """Adds a line such as `keyword` or `keyword=>clean name` at a time.

        A byte-order mark overrides `encoding`. Raises OSError if there is no such file, and ValueError
        for a line that cannot be read; nothing is added then.
        """
        self._add_pairs(read_keywords(keyword_file, encoding))

    def add_keywords_from_list(self, keyword_list: list[str]) -> None:
        """Adds keywords that are their own clean names. Raises AttributeError for any other collection."""
        self._add_pairs(zip(_expect_list(keyword_list), repeat(None)))

    def add_keywords_from_dict(self, keyword_dict: Mapping[Any, list[str]]) -> None:
        """Adds a list of keywords for each clean name. Raises AttributeError where a value is no list."""
        self._add_pairs(_pairs_of(keyword_dict))

    def remove_keywords_from_list(self, keyword_list: list[str]) -> None:
        """Removes these keywords. Raises AttributeError for any collection but a list."""
        for keyword in _expect_list(keyword_list):
            self.remove_keyword(keyword)

    def remove_keywords_from_dict(self, keyword_dict: Mapping[Any, list[str]]) -> None:
        """Removes the keywords in each value. Raises AttributeError where a value is no list."""
        for keyword, _ in _pairs_of(keyword_dict):
            self.remove_keyword(keyword)

    def _add_pairs(self, pairs: Iterable[tuple[str, Any]]) -> None:
        own_class = type(self)
        if (
            own_class.add_keyword is KeywordProcessor.add_keyword
            and own_class.__setitem__ is KeywordProcessor.__setitem__
        ):
            super()._add_all(pairs)
            return
        # A subclass that overrides either expects to see every keyword.
        for keyword, clean_name in pairs:
            if clean_name:
                self.add_keyword(keyword, clean_name)
            else:
                self.add_keyword(keyword)

    def __getstate__(self) -> Any:
        """The instance's attributes. The keywords and the settings are pickled beside them."""
        return dict(vars(self))

    def __setstate__(self, state: Any) -> None:
        if is_format_1(state):
            compiled_state, state = state
            _restore(self, compiled_state)
        vars(self).update(state or {})

    def __reduce__(self) -> tuple[Any, ...]:
        items = canonical_items(super()._items())
        return reduce_with(self, _restore, (self.case_sensitive, _canonical_word_chars(self), items))

    def __copy__(self) -> Self:
        return copy_with(self, _restore, (self.case_sensitive, self.non_word_boundaries, super()._items()))


# Pickles name this function.
def _restore(processor: KeywordProcessor, state: tuple[bool, Container[str], list[tuple[str, Any]]]) -> None:
    processor.case_sensitive, processor.non_word_boundaries, items = state
    settle_before_fork(processor)
    _add_as_written(processor, items)


def _add_as_written(processor: KeywordProcessor, items: list[tuple[str, Any]]) -> None:
    """Adds keywords that are already in the case that they are matched in."""
    KeywordCore._add_all(processor, items, lower=False)


def _canonical_word_chars(processor: KeywordProcessor) -> object:
    """A set of strings is pickled in an order that differs from process to process, so this sorts it."""
    characters = processor.non_word_boundaries
    is_an_attribute_too = any(attribute is characters for attribute in vars(processor).values())
    if type(characters) not in (set, frozenset) or is_an_attribute_too:
        return characters
    if not all(type(character) is str and len(character) == 1 for character in characters):
        return characters
    return Call(type(characters), "".join(sorted(characters)))


def _items_of_trie(trie: Mapping[str, Any]) -> list[tuple[str, Any]]:
    items = []
    branches = [("", trie)]
    while branches:
        prefix, node = branches.pop()
        if not isinstance(node, Mapping):
            raise TypeError(f"keyword_trie_dict must be nested dicts, but has {node!r} after {prefix!r}")
        for key, child in node.items():
            if key == _CLEAN_NAME:
                items.append((prefix, child))
            elif isinstance(key, str) and len(key) == 1:
                branches.append((prefix + key, child))
            else:
                raise TypeError(f"the keys of keyword_trie_dict must be single characters, not {key!r}")
    return items


def _expect_list(keywords: list[str]) -> list[str]:
    if not isinstance(keywords, list):
        raise AttributeError(f"the keywords must be in a list, not in a {type(keywords).__name__}")
    return keywords


def _pairs_of(keyword_dict: Mapping[Any, list[str]]) -> Iterator[tuple[str, Any]]:
    for clean_name, keywords in keyword_dict.items():
        for keyword in _expect_list(keywords):
            yield keyword, clean_name
