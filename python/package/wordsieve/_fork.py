"""Makes a `fork` wait for the threads on which dictionaries rebuild themselves.

A child has no such thread. It would keep the slower table, and hang on a lock that the thread held.
"""

from __future__ import annotations

import os
from typing import Any
from weakref import WeakValueDictionary

from ._native import DictionaryCore, KeywordCore

# By identity, since a mapping has no hash.
_living: WeakValueDictionary[int, DictionaryCore[Any, Any] | KeywordCore] = WeakValueDictionary()


def settle_before_fork(matcher: DictionaryCore[Any, Any] | KeywordCore) -> None:
    """Has every `fork` wait for `matcher`, as long as that lives."""
    _living[id(matcher)] = matcher


def _settle_all() -> None:
    # Unlike the other views, this list is made in one step, while other threads may make dictionaries.
    for reference in _living.valuerefs():
        if (matcher := reference()) is not None:
            matcher._settle()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_settle_all)
