"""A replacement for flashtext 2.7. Only the import changes:

>>> from wordsieve.flashtext import KeywordProcessor
>>> processor = KeywordProcessor()
>>> processor.add_keyword("Lutetia", "Paris")
True
>>> processor.extract_keywords("All roads avoid LUTETIA.")
['Paris']
"""

from __future__ import annotations

import string
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import repeat
from typing import Any, NoReturn

from ._fork import settle_before_fork
from ._keyword_file import FilePath, read_keywords
from ._native import KeywordCore
from ._state import reduce_with

__all__ = ["KeywordProcessor"]


class KeywordProcessor(KeywordCore):
    """Finds keywords as whole words, and reports or replaces them by their clean names.

    The characters of a word are those in `non_word_boundaries`: at first, ASCII letters, digits and `_`.
    `wordsieve.Dictionary` knows the letters of every script.
    """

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

    def set_non_word_boundaries(self, non_word_boundaries: Collection[str]) -> None:
        """Makes these, and no others, the characters of a word."""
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

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce_with(self, (self.case_sensitive, self.non_word_boundaries, super()._items()))

    def __setstate__(self, state: tuple[Any, dict[str, Any]]) -> None:
        (case_sensitive, self.non_word_boundaries, items), attributes = state
        vars(self).update(attributes)
        settle_before_fork(self)
        # The keywords are already in the case that they are matched in.
        self.case_sensitive = True
        super()._add_all(items)
        self.case_sensitive = case_sensitive


def _expect_list(keywords: list[str]) -> list[str]:
    if not isinstance(keywords, list):
        raise AttributeError(f"the keywords must be in a list, not in a {type(keywords).__name__}")
    return keywords


def _pairs_of(keyword_dict: Mapping[Any, list[str]]) -> Iterator[tuple[str, Any]]:
    for clean_name, keywords in keyword_dict.items():
        for keyword in _expect_list(keywords):
            yield keyword, clean_name
