"""A multi-pattern matcher for dictionaries that change.

>>> from wordsieve import Dictionary
>>> places = Dictionary({"new york": "NYC"}, ignore_case=True, whole_words=True)
>>> places.replace("To New York")
'To NYC'

`wordsieve.pandas` and `wordsieve.polars` query dataframes, and `wordsieve.flashtext.KeywordProcessor` stands
in for the class of flashtext.
"""

from ._dictionary import Dictionary
from ._native import Column, Match, Rewriter, __version__
from ._stream import rewrite_stream

__all__ = ["Column", "Dictionary", "Match", "Rewriter", "__version__", "rewrite_stream"]
