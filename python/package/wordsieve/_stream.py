"""Rewrites an iterator of tokens."""

from collections.abc import AsyncIterable, AsyncIterator, Iterable, Iterator
from typing import AnyStr, overload

from ._native import Rewriter


@overload
def rewrite_stream(rewriter: Rewriter, tokens: AsyncIterable[AnyStr | None]) -> AsyncIterator[AnyStr]: ...
@overload
def rewrite_stream(rewriter: Rewriter, tokens: Iterable[AnyStr | None]) -> Iterator[AnyStr]: ...
def rewrite_stream(
    rewriter: Rewriter, tokens: AsyncIterable[AnyStr | None] | Iterable[AnyStr | None]
) -> AsyncIterator[AnyStr] | Iterator[AnyStr]:
    """Yields the rewritten text of `tokens` as soon as it is safe. An async iterable gets an async iterator.

    `None` is passed over, and no empty piece is yielded. If `tokens` raises, the text that was held back is
    dropped. Each call has a state of its own, so one rewriter may serve many streams at once.
    """
    if not isinstance(rewriter, Rewriter):
        raise TypeError(
            f"the first argument must be a Rewriter, such as masker() gives, not {type(rewriter).__name__}"
        )
    if isinstance(tokens, AsyncIterable):
        return _rewrite_async(rewriter._take_stream(), tokens)
    return _rewrite(rewriter._take_stream(), tokens)


def _rewrite(rewriter: Rewriter, tokens: Iterable[AnyStr | None]) -> Iterator[AnyStr]:
    for token in tokens:
        if token is not None and (safe := rewriter.feed(token)):
            yield safe
    if rest := rewriter.flush():
        yield rest


async def _rewrite_async(rewriter: Rewriter, tokens: AsyncIterable[AnyStr | None]) -> AsyncIterator[AnyStr]:
    async for token in tokens:
        if token is not None and (safe := rewriter.feed(token)):
            yield safe
    if rest := rewriter.flush():
        yield rest
