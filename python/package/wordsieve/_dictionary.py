"""The parts of `Dictionary` that need no speed."""

from __future__ import annotations

import operator
import os
import reprlib
from collections.abc import Callable, ItemsView, Iterable, Iterator, Mapping, MutableMapping, ValuesView
from itertools import chain
from typing import TYPE_CHECKING, Any, Literal, TypedDict, TypeVar, overload

from ._fork import settle_before_fork
from ._native import DictionaryCore, Rewriter
from ._state import canonical_items, copy_with, in_canonical_order, is_format_1, reduce_with
from ._words import items_of, phrases_of

if TYPE_CHECKING:
    from typing_extensions import Self, Unpack

    from ._native import _Replacement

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
    wildcards: bool
    acronyms: bool
    domains: bool
    same: str | Iterable[str]
    fold: str | Iterable[str]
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
    wildcards: With `whole_words`, a `*` at a word's start or end lifts the boundary on that side.
    acronyms: With `ignore_case`, a word with two or more capitals and no small letter needs its capitals.
    domains: Match whole host names, with their subdomains.
    same: Strings whose characters match one another.
    fold: Ready classes of such characters: "punctuation", "lookalikes", "leet" and "kana".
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
        allow: Iterable[str | bytes] = (),
        threads: int | None = None,
        **options: Any,
    ) -> None:
        if threads is not None and operator.index(threads) < 1:
            raise ValueError(f"threads must be at least 1, not {threads}")
        _restore(self, ({**options, "threads": threads}, items_of(words), phrases_of(allow)))

    @classmethod
    def from_file(
        cls,
        path: str | bytes | os.PathLike[str] | os.PathLike[bytes],
        *,
        format: Literal["plain", "csv", "json", "hosts", "adblock"] = "plain",
        labels: bool = False,
        all_labels: bool = False,
        header: bool = False,
        comments: bool = False,
        escapes: bool = False,
        refang: bool = False,
        word_column: int | str | None = None,
        label_column: int | str | None = None,
        separator: str | None = None,
        encoding: str | None = None,
        **options: Unpack[Options],
    ) -> Dictionary[Any, Any]:
        """Reads a word list, which may be compressed. One that looks wrongly read gets a `UserWarning`.

        format: "plain" is one word a line.
        labels: Each row is a word and its label, which becomes its value.
        all_labels: A word's value is the list of all its labels, and not its last label.
        header: Skip the first row.
        comments: Skip the lines that start with `#`.
        escapes: Read `\\xNN`, `\\n`, `\\r`, `\\t` and `\\\\` in a word as that byte.
        refang: Restore addresses such as `hxxp://bad[.]example`.
        word_column, label_column: A name in the header, or a number that counts from 1.
        separator: The character between columns. By default it is a tab, a comma or a semicolon.
        encoding: That of a file without a byte-order mark, if it is not UTF-8.

        The other keywords are those of the constructor.
        """
        for name, column in (("word_column", word_column), ("label_column", label_column)):
            if not (column is None or isinstance(column, str) or operator.index(column) >= 1):
                raise ValueError(f"{name} is {column}, but columns are counted from 1")
        if separator is not None and len(separator) != 1:
            raise ValueError(f"separator must be one character, not {separator!r}")
        dictionary: Dictionary[Any, Any] = cls(**options)
        dictionary._add_file(
            {
                "path": os.fsdecode(path),
                "format": format,
                "labels": bool(labels),
                "all_labels": bool(all_labels),
                "header": bool(header),
                "comments": bool(comments),
                "escapes": bool(escapes),
                "refang": bool(refang),
                "word_column": word_column,
                "label_column": label_column,
                "separator": separator,
                "encoding": encoding,
            }
        )
        return dictionary

    @property
    def options(self) -> Options:
        """The options, apart from `allow`, as keywords for a new dictionary."""
        options: Options = self._keywords()
        return options

    def update(  # type: ignore[override]
        self,
        words: Mapping[Word, Value] | Iterable[tuple[Word, Value]] | Iterable[Word] = (),
        /,
        **more: Value,
    ) -> None:
        """Adds words as the constructor does, all or none. This is the fastest way to add many."""
        self._add_all(chain(items_of(words), more.items()))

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

    def masker(self, char: str = "*") -> Rewriter:
        """`mask` for a text that arrives in chunks."""
        return Rewriter._masker(self, char)

    def redactor(self, replacement: str | bytes) -> Rewriter:
        """`redact` for a text that arrives in chunks."""
        return Rewriter._redactor(self, replacement)

    def replacer(self, replacement: _Replacement[Word, Value] = None) -> Rewriter:
        """`replace` for a text that arrives in chunks. A `Match` counts from the start of the whole text."""
        return Rewriter._replacer(self, replacement)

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
        return self.__copy__()

    def __copy__(self) -> Self:
        return copy_with(self, _restore, (_options_in_use(self), self._items(), self.allowed()))

    def __getstate__(self) -> Any:
        """The instance's attributes. The options, words and allowed phrases are pickled beside them."""
        return dict(vars(self))

    def __setstate__(self, state: Any) -> None:
        if is_format_1(state):
            (items, allowed), attributes = state
            state = dict(attributes)
            _restore(self, (state.pop("_options"), items, allowed))
        vars(self).update(state or {})

    def __reduce__(self) -> tuple[Any, ...]:
        items, allowed = canonical_items(self._items()), in_canonical_order(self.allowed())
        return reduce_with(self, _restore, (_options_in_use(self), items, allowed))

    @_cut_short_at_cycles
    def __repr__(self) -> str:
        shown = [f"{word!r}: {value!r}" for word, value in self._items(_WORDS_IN_REPR)]
        if len(self) > _WORDS_IN_REPR:
            shown.append("...")
        options = "".join(f", {name}={value!r}" for name, value in _options_in_use(self).items())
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


def _options_in_use(dictionary: Dictionary[Any, Any]) -> dict[str, Any]:
    return {name: value for name, value in dictionary._keywords().items() if value}


# Pickles name this function.
def _restore(
    dictionary: Dictionary[Any, Any], state: tuple[dict[str, Any], Iterable[Any], Iterable[str | bytes]]
) -> None:
    """Starts over with these options, items and allowed phrases."""
    options, items, allowed = state
    matching = {name: value for name, value in options.items() if name != "threads"}
    settle_before_fork(dictionary)
    dictionary._reset(matching, options.get("threads"))
    dictionary._allow_all(allowed)
    dictionary._add_all(items)
