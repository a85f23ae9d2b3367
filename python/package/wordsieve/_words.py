"""Reads the words of a bulk update, and catches the mistakes after which nothing would be found."""

import os
import warnings
from collections.abc import Iterable, Mapping
from itertools import chain, islice
from typing import Any

from ._native import is_table

_WORDS_TO_SAMPLE = 64
# From a function of this module, through the one that it serves and a method, to that method's caller.
_CALLER = 4


def items_of(words: Any) -> Iterable[Any]:
    """The words, or pairs of a word and a value, in the argument of the constructor or of `update`."""
    _refuse_other_objects(words, "words")
    if isinstance(words, Mapping):
        # Other threads run during a long load, and may change the original.
        return words.copy().items() if type(words) is dict else words.items()
    # As for `dict`, `keys` marks a mapping. A pandas Series has it too, but is a column of words.
    if hasattr(words, "keys") and not hasattr(words, "dtype"):
        return ((word, words[word]) for word in words.keys())  # noqa: SIM118
    _warn_of_words_in_index(words)
    return _warn_of_line_ends(_rows_of(words))


def phrases_of(allow: Any) -> Iterable[Any]:
    """The phrases in the argument `allow`."""
    _refuse_other_objects(allow, "allow")
    return _warn_of_line_ends(_rows_of(allow))


def _rows_of(column: Any) -> Any:
    if type(column) is set:
        return list(column)
    return column.to_pylist() if hasattr(column, "to_pylist") else column


def _refuse_other_objects(words: Any, name: str) -> None:
    kind = type(words).__name__
    if isinstance(words, (str, bytes, os.PathLike)):
        advice = ": Dictionary.from_file reads a file" if name == "words" else ""
        raise TypeError(f"{name} must be an iterable of strings, not one {kind}{advice}")
    if is_table(words):
        raise TypeError(
            f"{name} must be a column or a mapping, not a whole {kind}: pass table['word'], "
            "or dict(zip(table['word'], table['label'])) for words with values"
        )


def _warn_of_words_in_index(words: Any) -> None:
    is_pandas_series = hasattr(type(words), "iloc")
    if is_pandas_series and any(isinstance(label, (str, bytes)) for label in words.index[:_WORDS_TO_SAMPLE]):
        warnings.warn(
            "this Series has an index of strings, but its values are taken as the words: pass "
            "series.to_dict() if the index holds the words, or series.tolist() if the values do",
            stacklevel=_CALLER,
        )


def _warn_of_line_ends(words: Iterable[Any]) -> Iterable[Any]:
    """Looks at the first words, and returns an iterable of all."""
    rest = iter(words)
    sample = list(islice(rest, _WORDS_TO_SAMPLE))
    lines = [word for word in sample if _is_line(word)]
    if lines and 2 * len(lines) >= len(sample):
        warnings.warn(
            f"the words keep their line ends, as {lines[0]!r} does, and so match only at the end of a line: "
            "use Dictionary.from_file(path), or strip each line",
            stacklevel=_CALLER,
        )
    return words if type(words) in (list, tuple) else chain(sample, rest)


def _is_line(word: object) -> bool:
    if isinstance(word, bytes):
        word = word.decode("latin-1")
    return isinstance(word, str) and word.endswith("\n") and not word.isspace()
