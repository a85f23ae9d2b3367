"""Pickling for classes whose compiled base holds part of their state."""

import copyreg
from typing import Any


def reduce_with(instance: object, compiled_state: object) -> tuple[Any, ...]:
    """The result of `__reduce__`. The instance is made before its state, so values may refer to it."""
    new_instance = copyreg.__newobj__  # type: ignore[attr-defined]
    return new_instance, (type(instance),), (compiled_state, vars(instance))
