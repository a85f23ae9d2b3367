"""A replacement for flashtext 2.7. Only the import changes:

>>> from wordsieve.flashtext import KeywordProcessor
>>> processor = KeywordProcessor()
>>> processor.add_keyword("Lutetia", "Paris")
True
>>> processor.extract_keywords("All roads avoid LUTETIA.")
['Paris']
"""

from .keyword import KeywordProcessor

__all__ = ["KeywordProcessor"]
