"""Pickling and copying for classes whose compiled base holds part of their state.

`__getstate__` and `__setstate__` deal with the instance's attributes alone, so a subclass may override
them as for any class. The compiled state is restored just before `__setstate__`, on the side.
"""

import copyreg
import numbers
from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import Any, TypeVar

Instance = TypeVar("Instance")
Item = tuple[Any, Any]
Restore = Callable[[Any, Any], None]


class Call:
    """Unpickles as the result of `function(*arguments)`."""

    def __init__(self, function: Callable[..., Any], *arguments: object) -> None:
        self._reduced = (function, arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reduced


def reduce_with(instance: Any, restore: Restore, compiled_state: object) -> tuple[Any, ...]:
    """The result of `__reduce__`. The instance is made before its state, so values may refer to it."""
    new_instance = copyreg.__newobj__  # type: ignore[attr-defined]
    state = Call(restore_compiled, restore, instance, compiled_state, instance.__getstate__())
    return new_instance, (type(instance),), state


# Pickles name this function.
def restore_compiled(restore: Restore, instance: object, compiled_state: object, attributes: Any) -> Any:
    """Restores the compiled state, and returns the argument of `__setstate__`."""
    restore(instance, compiled_state)
    return attributes


def copy_with(instance: Instance, restore: Restore, compiled_state: object) -> Instance:
    """The result of `__copy__`."""
    duplicate = type(instance).__new__(type(instance))
    restore(duplicate, compiled_state)
    duplicate.__setstate__(instance.__getstate__())  # type: ignore[attr-defined]
    return duplicate


def is_format_1(state: object) -> bool:
    """Whether the argument of `__setstate__` is a pair of the compiled state and the attributes."""
    return isinstance(state, tuple) and len(state) == 2 and isinstance(state[0], tuple)


def in_canonical_order(words: Iterable[Any]) -> list[Any]:
    """Words of `str` and `bytes`, sorted by their UTF-8."""
    return sorted(words, key=_utf8)


def canonical_items(items: list[Item]) -> list[Item]:
    """The items in a form whose pickle does not depend on how they were added."""
    try:
        items.sort(key=itemgetter(0))
    except TypeError:
        items.sort(key=lambda item: _utf8(item[0]))
    # A column takes the type of the last value. With the widest last, it fits them all.
    widths = {kind: _numeric_width(kind) for kind in {type(value) for _, value in items}}
    if len(set(widths.values())) > 1:
        items.sort(key=lambda item: widths[type(item[1])])

    # A pickle records which strings are one object, so make equal strings one.
    strings: dict[str, str] = {}
    byte_strings: dict[bytes, bytes] = {}

    def shared(part: Any) -> Any:
        if type(part) is str:
            return strings.setdefault(part, part)
        return byte_strings.setdefault(part, part) if type(part) is bytes else part

    return [(shared(word), shared(value)) for word, value in items]


def _utf8(word: str | bytes) -> bytes:
    return word.encode() if isinstance(word, str) else word


def _numeric_width(kind: type) -> int:
    if kind is bool or not issubclass(kind, numbers.Real):
        return 0
    return 1 if issubclass(kind, numbers.Integral) else 2
