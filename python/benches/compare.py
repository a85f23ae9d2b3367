"""Times wordsieve against its peers on PyPI, and checks their answers.

It needs a release build with the `bench` extra, and the Debian packages that `corpora.py` names.
"""

import argparse
import gc
import time
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

import ahocorasick
import ahocorasick_rs
import daachorse
import flashtext
import flashtext2
import polars as pl

import wordsieve
import wordsieve.flashtext
from corpora import LANGUAGES, with_phrases

PACKAGES = ["wordsieve", "flashtext", "flashtext2", "pyahocorasick", "ahocorasick_rs", "daachorse", "polars"]
TASKS = ["keywords", "lines", "column", "load"]
# An entrant that has taken this long at a task gets no further round.
SECONDS_PER_ENTRANT = 4


@dataclass
class Entrant:
    name: str
    run: Callable[[], object]
    """The timed work."""
    answer: Callable[[], Any]
    """The same work, with its result in the form that all entrants of a row share."""
    has_own_rules: bool = False
    """Whether some of its answers may differ. They are then counted."""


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


def load_flashtext2(terms: list[str]) -> Any:
    processor = flashtext2.KeywordProcessor(case_sensitive=False)
    processor.add_keywords_from_iter(terms)
    return processor


def keyword_entrants(terms: list[str], lines: list[str], word_chars: set[str]) -> list[Entrant]:
    """flashtext2 has Unicode's word boundaries, so the other two are told the letters of the language."""
    ours = load_processor(wordsieve.flashtext.KeywordProcessor(), terms)
    theirs = load_processor(flashtext.KeywordProcessor(), terms)
    second = load_flashtext2(terms)
    for processor in (ours, theirs):
        processor.non_word_boundaries |= word_chars
    entrants = [
        per_line("wordsieve", lambda: (ours.extract_keywords(line) for line in lines)),
        per_line("flashtext", lambda: (theirs.extract_keywords(line) for line in lines)),
        per_line("flashtext2", lambda: (second.extract_keywords(line) for line in lines)),
    ]
    # flashtext loses a keyword that starts right where another ends, as most do in Chinese.
    entrants[1].has_own_rules = not all(term.isascii() for term in terms)
    entrants[2].has_own_rules = True
    return entrants


def line_entrants(terms: list[str], lines: list[str]) -> dict[str, list[Entrant]]:
    """Every occurrence is the one kind of match that all have, with the same answers."""
    ours = wordsieve.Dictionary(terms)
    # The DFA is its fastest automaton to search, and its slowest to build.
    dfa = ahocorasick_rs.Implementation.DFA
    rust = ahocorasick_rs.AhoCorasick(terms, store_patterns=True, implementation=dfa)
    automaton = load_pyahocorasick(terms)
    charwise = daachorse.CharwiseDoubleArrayAhoCorasick(terms)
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
    # daachorse gives only positions and numbers, so that call stands in both rows.
    words.append(
        per_line(
            "daachorse",
            lambda: (charwise.find_overlapping(line) for line in lines),
            lambda found: sorted(terms[index] for _, _, index in found),
        )
    )
    positions.append(
        per_line(
            "daachorse",
            lambda: (charwise.find_overlapping(line) for line in lines),
            lambda found: sorted((end, terms[index]) for _, end, index in found),
        )
    )
    return {"`find_words`": words, "`find`": positions, "`find`, longest": longest_entrants(terms, lines)}


def longest_entrants(terms: list[str], lines: list[str]) -> list[Entrant]:
    ours = wordsieve.Dictionary(terms)
    charwise = daachorse.CharwiseDoubleArrayAhoCorasick(terms, daachorse.MATCH_KIND_LEFTMOST_LONGEST)
    return [
        per_line(
            "wordsieve",
            lambda: (ours.find(line) for line in lines),
            lambda found: [(match.start, match.end, match.word) for match in found],
        ),
        per_line(
            "daachorse",
            lambda: (charwise.find(line) for line in lines),
            lambda found: [(start, end, terms[index]) for start, end, index in found],
        ),
    ]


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
            "flashtext2", lambda: load_flashtext2(words), lambda processor: processor.extract_keywords(probe)
        ),
        entrant(
            "daachorse",
            lambda: daachorse.CharwiseDoubleArrayAhoCorasick(words),
            lambda charwise: (words[index] for _, _, index in charwise.find_overlapping(probe)),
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


def check_answers(task: str, entrants: list[Entrant]) -> dict[str, str]:
    """Stops at a wrong answer. Returns a remark for each peer whose own rules make some lines differ."""
    expected = entrants[0].answer()
    remarks = {}
    for peer in entrants[1:]:
        answer = peer.answer()
        if answer == expected:
            continue
        if not peer.has_own_rules:
            raise SystemExit(f"{task}: the answers of {peer.name} and wordsieve differ")
        differing = sum(ours != theirs for ours, theirs in zip(expected, answer, strict=True))
        remarks[peer.name] = f" ({differing:,} lines differ)"
    return remarks


def report(task: str, words: int, entrants: list[Entrant], rounds: int, lines: int | None) -> None:
    """Prints the best time of each entrant, for a line or else in all. The first entrant is wordsieve."""
    remarks = check_answers(task, entrants)
    times: dict[str, list[float]] = {entrant.name: [] for entrant in entrants}
    for _ in range(rounds):
        for entrant in entrants:
            if sum(times[entrant.name]) < SECONDS_PER_ENTRANT:
                times[entrant.name].append(seconds_for(entrant))
    best = {name: min(seconds) for name, seconds in times.items()}

    def show(seconds: float) -> str:
        return f"{seconds / lines * 1e9:,.0f} ns" if lines else f"{seconds * 1e3:,.0f} ms"

    ours = best.pop("wordsieve")
    peers = ", ".join(f"{name} {show(seconds)}{remarks.get(name, '')}" for name, seconds in best.items())
    print(f"| {task} | {words:,} | {show(ours)} | {peers} | {min(best.values()) / ours:.1f}x |", flush=True)


def compare_in(language: str, arguments: argparse.Namespace) -> None:
    corpus = LANGUAGES[language]()
    rows = spread(corpus.lines, arguments.rows)
    lines = spread(rows, arguments.lines)
    mean_length = sum(map(len, rows)) / len(rows)
    print(f"\n{language}: {len(lines):,} lines and {len(rows):,} rows of {mean_length:.0f} characters\n")
    print("| task | words | wordsieve | peers | lead over the best |\n|---|--:|--:|---|--:|")
    for count in arguments.terms:
        terms, rounds = with_phrases(corpus.terms, count), arguments.rounds
        if "keywords" in arguments.tasks:
            entrants = keyword_entrants(terms, lines, corpus.word_chars)
            report("`extract_keywords`, a line", count, entrants, rounds, len(lines))
        if "lines" in arguments.tasks:
            for method, entrants in line_entrants(terms, lines).items():
                report(f"{method}, a line", count, entrants, rounds, len(lines))
        if "column" in arguments.tasks:
            report("a row of a column, with the load", count, column_entrants(terms, rows), rounds, len(rows))
    if "load" in arguments.tasks and language == "English":
        words = with_phrases(corpus.terms, arguments.load)
        report("loading", len(words), load_entrants(words), arguments.rounds, None)


def spread(lines: list[str], count: int) -> list[str]:
    """At most `count` lines, evenly spread over all."""
    return lines[:: max(len(lines) // count, 1)][:count]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--languages", nargs="+", choices=LANGUAGES, default=list(LANGUAGES))
    parser.add_argument("--tasks", nargs="+", choices=TASKS, default=TASKS)
    parser.add_argument("--terms", type=int, nargs="+", default=[5_000, 200_000], help="sizes of the lists")
    parser.add_argument("--lines", type=int, default=50_000, help="the most lines for a call each")
    parser.add_argument("--rows", type=int, default=400_000, help="the most lines in the column")
    parser.add_argument("--load", type=int, default=1_000_000, help="English words to load")
    parser.add_argument("--rounds", type=int, default=5, help="the most timings, of which the best counts")
    arguments = parser.parse_args()

    print(", ".join(f"{package} {version(package)}" for package in PACKAGES))
    for language in arguments.languages:
        compare_in(language, arguments)


if __name__ == "__main__":
    main()
