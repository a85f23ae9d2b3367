"""A multi-pattern matcher for dictionaries that change.

>>> from wordsieve import Dictionary
>>> places = Dictionary({"new york": "NYC"}, ignore_case=True, whole_words=True)
>>> places.replace("To New York")
'To NYC'

`wordsieve.flashtext.KeywordProcessor` stands in for the class of flashtext.
"""

from ._dictionary import Dictionary
from ._native import Column, Match, __version__

__all__ = ["Column", "Dictionary", "Match", "__version__"]
