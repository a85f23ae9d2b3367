"""Times wordsieve against flashtext, pyahocorasick, ahocorasick_rs and Polars, and checks their answers.

It needs a release build with the `bench` extra, and Debian's dict-gcide and wamerican-huge: the texts are
lines of the GNU Collaborative International Dictionary of English, and the terms come from SCOWL.
"""

import argparse
import gc
import gzip
import random
import re
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

import ahocorasick
import ahocorasick_rs
import flashtext
import polars as pl

import wordsieve
import wordsieve.flashtext

PROSE = Path("/usr/share/dictd/gcide.dict.dz")
TERMS = Path("/usr/share/dict/american-english-huge")
PACKAGES = ["wordsieve", "flashtext", "pyahocorasick", "ahocorasick_rs", "polars"]
# An entrant that has taken this long at a task gets no further round.
SECONDS_PER_ENTRANT = 4


@dataclass
class Entrant:
    name: str
    run: Callable[[], object]
    """The timed work."""
    answer: Callable[[], object]
    """The same work, with its result in the form that all entrants of a row share."""


def read_lines(count: int) -> list[str]:
    """ASCII lines of running text, evenly spread over the book, without its headwords and source notes."""
    book = gzip.decompress(PROSE.read_bytes()).decode("latin-1")
    lines = [line.strip() for line in book.splitlines() if line.startswith("   ") and line.isascii()]
    prose = [line for line in lines if line.count(" ") >= 4]
    return prose[:: max(len(prose) // count, 1)][:count]


def read_terms() -> list[str]:
    """Words of three letters or more, in a fixed random order."""
    terms = [word for word in TERMS.read_text("utf-8").split() if re.fullmatch("[a-z]{3,}", word)]
    random.Random(1).shuffle(terms)
    return terms


def with_phrases(terms: list[str], count: int) -> list[str]:
    """The terms, filled up to `count` with phrases of two."""
    chooser = random.Random(2)
    words = dict.fromkeys(terms[:count])
    while len(words) < count:
        words[f"{chooser.choice(terms)} {chooser.choice(terms)}"] = None
    return list(words)


def load_processor(processor: Any, terms: list[str]) -> Any:
    processor.add_keywords_from_list(terms)
    return processor


def load_pyahocorasick(terms: list[str]) -> Any:
    automaton = ahocorasick.Automaton()
    for term in terms:
        automaton.add_word(term, term)
    automaton.make_automaton()
    return automaton


def per_line(
    name: str,
    run: Callable[[], Iterable[Any]],
    convert: Callable[[Any], object] = list,
) -> Entrant:
    """`run` yields the answer of each line. The timing drops each at once, as a loop over a file would."""
    return Entrant(name, lambda: deque(run(), maxlen=0), lambda: [convert(answer) for answer in run()])


def keyword_entrants(terms: list[str], lines: list[str]) -> list[Entrant]:
    ours = load_processor(wordsieve.flashtext.KeywordProcessor(), terms)
    theirs = load_processor(flashtext.KeywordProcessor(), terms)
    return [
        per_line("wordsieve", lambda: (ours.extract_keywords(line) for line in lines)),
        per_line("flashtext", lambda: (theirs.extract_keywords(line) for line in lines)),
    ]


def line_entrants(terms: list[str], lines: list[str]) -> dict[str, list[Entrant]]:
    """Every occurrence is the one kind of match that all three have, with the same answers."""
    ours = wordsieve.Dictionary(terms)
    # The DFA is its fastest automaton to search, and its slowest to build.
    dfa = ahocorasick_rs.Implementation.DFA
    rust = ahocorasick_rs.AhoCorasick(terms, store_patterns=True, implementation=dfa)
    automaton = load_pyahocorasick(terms)
    words = [
        per_line("wordsieve", lambda: (ours.find_words(line, "all") for line in lines), sorted),
        per_line(
            "ahocorasick_rs", lambda: (rust.find_matches_as_strings(line, True) for line in lines), sorted
        ),
        per_line(
            "pyahocorasick",
            lambda: (list(automaton.iter(line)) for line in lines),
            lambda found: sorted(word for _, word in found),
        ),
    ]
    positions = [
        per_line(
            "wordsieve",
            lambda: (ours.find(line, "all") for line in lines),
            lambda found: sorted((match.end, match.word) for match in found),
        ),
        per_line(
            "ahocorasick_rs",
            lambda: (rust.find_matches_as_indexes(line, True) for line in lines),
            lambda found: sorted((end, terms[index]) for index, _, end in found),
        ),
        per_line(
            "pyahocorasick",
            lambda: (list(automaton.iter(line)) for line in lines),
            lambda found: sorted((last + 1, word) for last, word in found),
        ),
    ]
    return {"`find_words`": words, "`find`": positions}


def column_entrants(terms: list[str], lines: list[str]) -> list[Entrant]:
    """Polars builds its automaton in every call, so wordsieve is timed with its load too."""
    frame, patterns = pl.DataFrame({"text": lines}), pl.Series(terms).implode()

    def ours() -> pl.Series:
        return pl.Series(wordsieve.Dictionary(terms).find_words_many(frame["text"], "all"))

    def theirs() -> pl.Series:
        return frame.select(pl.col("text").str.extract_many(patterns, overlapping=True)).to_series()

    def sorted_rows(column: pl.Series) -> list[str]:
        return column.list.sort().list.join("|").to_list()

    return [
        Entrant("wordsieve", ours, lambda: sorted_rows(ours())),
        Entrant("Polars", theirs, lambda: sorted_rows(theirs())),
    ]


def load_entrants(words: list[str]) -> list[Entrant]:
    """Each load ends with a query, so that no work can be put off."""
    probe = words[-1]

    def entrant(name: str, load: Callable[[], Any], find: Callable[[Any], Iterable[str]]) -> Entrant:
        def run() -> object:
            matcher = load()
            if probe not in find(matcher):
                raise SystemExit(f"{name} does not find {probe!r}")
            return matcher

        return Entrant(name, run, lambda: None)

    return [
        entrant("wordsieve", lambda: wordsieve.Dictionary(words), lambda ours: ours.find_words(probe)),
        entrant(
            "ahocorasick_rs",
            lambda: ahocorasick_rs.AhoCorasick(words),
            lambda rust: rust.find_matches_as_strings(probe, True),
        ),
        entrant(
            "pyahocorasick",
            lambda: load_pyahocorasick(words),
            lambda automaton: (word for _, word in automaton.iter(probe)),
        ),
        entrant(
            "flashtext",
            lambda: load_processor(flashtext.KeywordProcessor(), words),
            lambda processor: processor.extract_keywords(probe),
        ),
        entrant(
            "Polars",
            lambda: pl.Series([probe]).str.extract_many(words, overlapping=True),
            lambda column: column[0].to_list(),
        ),
    ]


def seconds_for(entrant: Entrant) -> float:
    """The collector is off, as in `timeit`, and freeing the result does not count."""
    gc.disable()
    start = time.perf_counter()
    result = entrant.run()
    seconds = time.perf_counter() - start
    del result
    gc.enable()
    return seconds


def report(task: str, words: int, entrants: list[Entrant], rounds: int, lines: int | None) -> None:
    """Prints the best time of each entrant, for a line or else in all. The first entrant is wordsieve."""
    expected = entrants[0].answer()
    for peer in entrants[1:]:
        if peer.answer() != expected:
            raise SystemExit(f"{task}: the answers of {peer.name} and wordsieve differ")
    del expected

    times: dict[str, list[float]] = {entrant.name: [] for entrant in entrants}
    for _ in range(rounds):
        for entrant in entrants:
            if sum(times[entrant.name]) < SECONDS_PER_ENTRANT:
                times[entrant.name].append(seconds_for(entrant))
    best = {name: min(seconds) for name, seconds in times.items()}

    def show(seconds: float) -> str:
        return f"{seconds / lines * 1e9:,.0f} ns" if lines else f"{seconds * 1e3:,.0f} ms"

    ours = best.pop("wordsieve")
    peers = ", ".join(f"{name} {show(seconds)}" for name, seconds in best.items())
    print(f"| {task} | {words:,} | {show(ours)} | {peers} | {min(best.values()) / ours:.1f}x |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--terms", type=int, nargs="+", default=[5_000, 200_000], help="sizes of the lists")
    parser.add_argument("--lines", type=int, default=50_000, help="lines for a call each")
    parser.add_argument("--rows", type=int, default=400_000, help="lines in the column")
    parser.add_argument("--load", type=int, default=1_000_000, help="words to load")
    parser.add_argument("--rounds", type=int, default=5, help="the most timings, of which the best counts")
    arguments = parser.parse_args()
    if not (PROSE.exists() and TERMS.exists()):
        raise SystemExit("the data is missing: apt-get install dict-gcide wamerican-huge")

    all_terms, rows = read_terms(), read_lines(arguments.rows)
    lines = rows[:: max(len(rows) // arguments.lines, 1)][: arguments.lines]
    print(", ".join(f"{package} {version(package)}" for package in PACKAGES))
    print(f"{len(lines):,} lines and {len(rows):,} rows of {sum(map(len, rows)) / len(rows):.0f} bytes\n")
    print("| task | words | wordsieve | peers | lead over the best |\n|---|--:|--:|---|--:|")
    for count in arguments.terms:
        terms, rounds = with_phrases(all_terms, count), arguments.rounds
        report("`extract_keywords`, a line", count, keyword_entrants(terms, lines), rounds, len(lines))
        for method, entrants in line_entrants(terms, lines).items():
            report(f"{method}, a line", count, entrants, rounds, len(lines))
        report("a row of a column, with the load", count, column_entrants(terms, rows), rounds, len(rows))
    words = with_phrases(all_terms, arguments.load)
    report("loading", len(words), load_entrants(words), arguments.rounds, None)


if __name__ == "__main__":
    main()
