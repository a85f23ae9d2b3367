"""Importing this gives every pandas Series the accessor `wordsieve`.

>>> import pandas as pd, wordsieve.pandas
>>> trips = pd.Series(["to paris", "to rome"], index=[7, 3])
>>> trips.wordsieve.is_match(wordsieve.Dictionary(["paris"])).to_dict()
{7: True, 3: False}
"""

# pandas and PyArrow come without types.
# mypy: disable-error-code="import-untyped"

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from ._dictionary import Dictionary
from ._native import Column

if TYPE_CHECKING:
    from ._native import _Kind, _Replacement

__all__ = ["SeriesAccessor"]


@pd.api.extensions.register_series_accessor("wordsieve")
class SeriesAccessor:
    """The queries of `Dictionary` for each text of a Series. An answer has the Series' index and name."""

    def __init__(self, texts: pd.Series) -> None:
        self._texts = texts

    def is_match(self, dictionary: Dictionary[Any, Any]) -> pd.Series:
        """Whether any word occurs. A missing text gives False, or NA if the dtype of the texts uses NA."""
        flags = np.asarray(dictionary.is_match_many(self._texts))
        if getattr(self._texts.dtype, "na_value", None) is pd.NA:
            return self._series(flags, "boolean")
        return self._series(flags.astype(bool), bool)

    def find(self, dictionary: Dictionary[Any, Any], kind: _Kind = "longest") -> pd.Series:
        """A list of `Match` for each text."""
        return self._lists(dictionary.find_many(self._texts.tolist(), kind))

    def find_words(self, dictionary: Dictionary[Any, Any], kind: _Kind = "longest") -> pd.Series:
        """A list of words for each text."""
        return self._lists(dictionary.find_words_many(self._texts.tolist(), kind))

    def find_values(self, dictionary: Dictionary[Any, Any], kind: _Kind = "longest") -> pd.Series:
        """A list of values for each text."""
        return self._lists(dictionary.find_values_many(self._texts.tolist(), kind))

    def replace(
        self, dictionary: Dictionary[Any, Any], replacement: _Replacement[Any, Any] = None
    ) -> pd.Series:
        """Each text with its matches replaced: by their values, by a string, or by a function's result."""
        return self._strings(dictionary.replace_many(self._texts, replacement))

    def redact(self, dictionary: Dictionary[Any, Any], replacement: str | bytes) -> pd.Series:
        """Each text with each chain of overlapping matches replaced once."""
        return self._strings(dictionary.redact_many(self._texts, replacement))

    def mask(self, dictionary: Dictionary[Any, Any], char: str = "*") -> pd.Series:
        """Each text with `char` in the place of each character that a match covers."""
        return self._strings(dictionary.mask_many(self._texts, char))

    def _series(self, rows: Any, dtype: Any) -> pd.Series:
        return pd.Series(rows, index=self._texts.index, name=self._texts.name, dtype=dtype, copy=False)

    def _lists(self, rows: list[Any]) -> pd.Series:
        return self._series(np.fromiter(rows, object, len(rows)), object)

    def _strings(self, column: Column) -> pd.Series:
        """The rewritten texts, in the dtype of the given ones or of their categories."""
        dtype = self._texts.dtype
        if isinstance(dtype, pd.CategoricalDtype):
            dtype = dtype.categories.dtype
        if not isinstance(dtype, (pd.StringDtype, pd.ArrowDtype)):
            return self._series(np.asarray(column), object)
        if dtype.storage == "python":
            return self._series(np.asarray(column), dtype)
        import pyarrow  # The dtype shows that it is there.

        if dtype == pd.ArrowDtype(pyarrow.null()):
            dtype = pd.ArrowDtype(pyarrow.string())
        return self._series(dtype.__from_arrow__(pyarrow.array(column)), dtype)
