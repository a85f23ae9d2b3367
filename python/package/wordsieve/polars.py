"""The queries of `Dictionary` as Polars expressions, for eager and lazy frames.

>>> import polars as pl, wordsieve.polars as ws
>>> from wordsieve import Dictionary
>>> trips = pl.LazyFrame({"text": ["to paris", "to rome"]})
>>> trips.filter(ws.is_match("text", Dictionary(["paris"]))).collect()["text"].to_list()
['to paris']

`texts` is the name of a column, or an expression, of strings or categories. A missing text gives null.
An expression reads the dictionary when it runs, once for each batch of rows.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import polars as pl

from ._dictionary import Dictionary
from ._native import Column

if TYPE_CHECKING:
    from ._native import _Kind, _Replacement

__all__ = ["find", "find_values", "find_words", "is_match", "mask", "redact", "replace"]

Texts = str | pl.Expr
Query = Callable[[pl.Series], Column]


def is_match(texts: Texts, dictionary: Dictionary[Any, Any]) -> pl.Expr:
    """Whether any word occurs."""
    return _expression(texts, dictionary.is_match_many)


def find(
    texts: Texts, dictionary: Dictionary[Any, Any], kind: _Kind = "longest", *, values: bool = False
) -> pl.Expr:
    """Lists of structs with the fields start, end and word, and with `values` also value."""
    return _expression(texts, partial(dictionary.find_many, kind=kind, values=values))


def find_words(texts: Texts, dictionary: Dictionary[Any, Any], kind: _Kind = "longest") -> pl.Expr:
    """Lists of words."""
    return _expression(texts, partial(dictionary.find_words_many, kind=kind))


def find_values(texts: Texts, dictionary: Dictionary[Any, Any], kind: _Kind = "longest") -> pl.Expr:
    """Lists of values, of the type that the dictionary's values have now."""
    return _expression(texts, partial(dictionary.find_values_many, kind=kind))


def replace(
    texts: Texts, dictionary: Dictionary[Any, Any], replacement: _Replacement[Any, Any] = None
) -> pl.Expr:
    """Each text with its matches replaced: by their values, by a string, or by a function's result."""
    return _expression(texts, partial(dictionary.replace_many, replacement=replacement))


def redact(texts: Texts, dictionary: Dictionary[Any, Any], replacement: str) -> pl.Expr:
    """Each text with each chain of overlapping matches replaced once."""
    return _expression(texts, partial(dictionary.redact_many, replacement=replacement))


def mask(texts: Texts, dictionary: Dictionary[Any, Any], char: str = "*") -> pl.Expr:
    """Each text with `char` in the place of each character that a match covers."""
    return _expression(texts, partial(dictionary.mask_many, char=char))


def _expression(texts: Texts, query: Query) -> pl.Expr:
    # A query on no rows gives the type of the answer, and checks the arguments before the frame is collected.
    dtype = pl.Series(query(pl.Series([], dtype=pl.String))).dtype
    column = pl.col(texts) if isinstance(texts, str) else texts
    return column.map_batches(partial(_answer, query, dtype), return_dtype=dtype, is_elementwise=True)


def _answer(query: Query, dtype: pl.DataType, texts: pl.Series) -> pl.Series:
    answer = pl.Series(texts.name, query(texts))
    if answer.dtype == dtype:
        return answer
    if texts.dtype == pl.Binary:
        raise TypeError(
            f"the column {texts.name!r} is Binary: cast it to String, or pass it to the dictionary's own "
            "methods, such as mask_many"
        )
    raise TypeError(f"the answer is {answer.dtype}, but was {dtype} when the expression was made")
