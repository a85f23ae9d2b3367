"""The parts of `Dictionary` that need no speed."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping, MutableMapping, ValuesView
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, TypedDict, TypeVar, overload

from ._fork import settle_before_fork
from ._native import DictionaryCore
from ._state import reduce_with

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

Word = TypeVar("Word", bound="str | bytes")
Value = TypeVar("Value")
Default = TypeVar("Default")

_NO_DEFAULT: Any = object()
_WORDS_IN_REPR = 8
# Its declared type would make `self` positional-only, which the check of the stubs refuses.
_cut_short_at_cycles: Callable[[Any], Any] = reprlib.recursive_repr()


class Options(TypedDict, total=False):
    """The keywords of the constructor."""

    ignore_case: bool
    whole_words: bool
    normalize: bool
    ignore_accents: bool
    skip: str
    word_chars: str
    allow: Iterable[str | bytes]
    threads: int | None


class Dictionary(DictionaryCore[Word, Value], MutableMapping[Word, Value]):
    """A mapping of words to values that finds its words in texts. It can change at any time.

    `words` is a mapping, or an iterable of words or of pairs. A word without a value is its own value.
    Words and texts are str or bytes.

    ignore_case: Compare after Unicode case folding.
    whole_words: Match only where no letter, digit or `_` is next to the word.
    normalize: Compare in NFKC, without invisible characters, and take any white space as one space.
    ignore_accents: Normalize, and drop accents too.
    skip: Characters that are passed over inside a match.
    word_chars: Further characters that are part of a word, for `whole_words`.
    allow: Phrases inside which no match counts.
    threads: The most threads of a `_many` call. The default is all cores.
    """

    __module__ = "wordsieve"

    @overload
    def __init__(
        self, words: Mapping[Word, Value] | Iterable[tuple[Word, Value]] = (), **options: Unpack[Options]
    ) -> None: ...
    @overload
    def __init__(self: Dictionary[Word, Word], words: Iterable[Word], **options: Unpack[Options]) -> None: ...
    def __init__(
        self,
        words: Iterable[Any] = (),
        *,
        ignore_case: bool = False,
        whole_words: bool = False,
        normalize: bool = False,
        ignore_accents: bool = False,
        skip: str = "",
        word_chars: str = "",
        allow: Iterable[str | bytes] = (),
        threads: int | None = None,
    ) -> None:
        for name, characters in (("skip", skip), ("word_chars", word_chars)):
            if not isinstance(characters, str):
                raise TypeError(f"{name} must be a str of characters, not {type(characters).__name__}")
            characters.encode()  # Raises for a lone surrogate.
        if word_chars and not whole_words:
            raise ValueError("word_chars has no effect without whole_words=True")
        if threads is not None and operator.index(threads) < 1:
            raise ValueError(f"threads must be at least 1, not {threads}")
        _refuse_one_string(allow, "allow")

        self._options = Options(
            ignore_case=bool(ignore_case),
            whole_words=bool(whole_words),
            normalize=bool(normalize),
            ignore_accents=bool(ignore_accents),
            skip=skip,
            word_chars=word_chars,
            threads=threads,
        )
        self._load(_items_of(words), allow)

    def _load(self, items: Iterable[Any], allowed: Iterable[str | bytes]) -> None:
        settle_before_fork(self)
        self._reset(self._options)
        self._allow_all(allowed)
        self._add_all(items)

    @property
    def options(self) -> Options:
        """The options, apart from `allow`, as keywords for a new dictionary."""
        return self._options.copy()

    def update(  # type: ignore[override]
        self,
        words: Mapping[Word, Value] | Iterable[tuple[Word, Value]] | Iterable[Word] = (),
        /,
        **more: Value,
    ) -> None:
        """Adds words as the constructor does, all or none. This is the fastest way to add many."""
        self._add_all(chain(_items_of(words), more.items()))

    @overload
    def pop(self, word: Word, /) -> Value: ...
    @overload
    def pop(self, word: Word, /, default: Value | Default) -> Value | Default: ...
    def pop(self, word: Word, /, default: Value | Default = _NO_DEFAULT) -> Value | Default:
        """Deletes a word and returns its value, or else the default if one is given."""
        try:
            return self._take(word)
        except KeyError:
            if default is _NO_DEFAULT:
                raise
            return default

    def __iter__(self) -> Iterator[Word]:
        """The words of this moment, so the dictionary may change meanwhile."""
        return iter(self._words())

    def items(self) -> ItemsView[Word, Value]:
        """A view of the words and their values."""
        return _Items(self)

    def values(self) -> ValuesView[Value]:
        """A view of the values."""
        return _Values(self)

    def copy(self) -> Self:
        """A dictionary with the same options, words, values and allowed phrases."""
        duplicate = type(self).__new__(type(self))
        duplicate.__setstate__(self.__reduce__()[2])
        return duplicate

    def __reduce__(self) -> tuple[Any, ...]:
        return reduce_with(self, (self._items(), self.allowed()))

    def __setstate__(self, state: tuple[Any, dict[str, Any]]) -> None:
        (items, allowed), attributes = state
        vars(self).update(attributes)
        self._load(items, allowed)

    @_cut_short_at_cycles
    def __repr__(self) -> str:
        shown = [f"{word!r}: {value!r}" for word, value in islice(self.items(), _WORDS_IN_REPR)]
        if len(self) > _WORDS_IN_REPR:
            shown.append("...")
        options = "".join(f", {name}={value!r}" for name, value in self._options.items() if value)
        return f"{type(self).__name__}({{{', '.join(shown)}}}{options})"


# The inherited views look each word up again, which fails if another thread has just deleted it.
class _Items(ItemsView[Word, Value]):
    _mapping: Dictionary[Word, Value]

    def __iter__(self) -> Iterator[tuple[Word, Value]]:
        return iter(self._mapping._items())


class _Values(ValuesView[Value]):
    _mapping: Dictionary[Any, Value]

    def __iter__(self) -> Iterator[Value]:
        return (value for _, value in self._mapping._items())

    def __contains__(self, wanted: object) -> bool:
        return any(value is wanted or value == wanted for value in self)


def _refuse_one_string(words: object, name: str) -> None:
    if isinstance(words, (str, bytes)):
        raise TypeError(f"{name} must be an iterable of strings, not one {type(words).__name__}")


def _items_of(words: Any) -> Iterable[Any]:
    _refuse_one_string(words, "words")
    if isinstance(words, Mapping):
        return words.items()
    # As for `dict`, `keys` marks a mapping. A pandas Series has it too, but is a column of words.
    if hasattr(words, "keys") and not hasattr(words, "dtype"):
        return ((word, words[word]) for word in words.keys())  # noqa: SIM118
    iterable: Iterable[Any] = words.to_pylist() if hasattr(words, "to_pylist") else words
    return iterable
