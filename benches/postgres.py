#!/usr/bin/env python3
"""Measures servers that share a PostgreSQL, which it starts on loopback with default settings.

Needs PostgreSQL's programs and redis-benchmark.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from server_harness import (
    Client,
    Server,
    compare_rates,
    free_port,
    make_words,
    rate,
    serve,
    spread,
)


@contextmanager
def database(folder: Path) -> Iterator[str]:
    # PostgreSQL does not run as root, and Debian keeps its programs off the PATH.
    user = "nobody" if os.geteuid() == 0 else None
    if user:
        shutil.chown(folder, user)

    def run(name: str, *arguments: str) -> None:
        program = max(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"), default=name)
        command = [str(program), "-D", "database", *arguments]
        subprocess.run(command, cwd=folder, user=user, check=True, capture_output=True)

    port = free_port()
    run("initdb", "-U", "words", "-A", "trust", "--no-sync", "--no-locale")
    run("pg_ctl", "start", "-w", "-l", "log", "-o", f"-p {port} -h 127.0.0.1 -k ''")
    try:
        yield f"postgres://words@127.0.0.1:{port}/postgres"
    finally:
        run("pg_ctl", "stop", "-w", "-m", "immediate")


def visibility(first: Server, second: Server, updates: int) -> None:
    writer, reader = Client(first.port), Client(second.port)
    times = []
    for number in range(updates):
        word = f"<{number}>"
        sent = time.perf_counter()
        assert writer.call("A", word) == 1
        while reader.call("Q", word) != [word.encode()]:
            time.sleep(0.0001)
        times.append(time.perf_counter() - sent)
    print(f"from sending an update until another server finds it: {spread(times)}")


def throughput(first: Server, second: Server, updates: int) -> None:
    measured = rate(first.port, updates, 1, "A", "new__rand_int__")
    follower = Client(second.port)
    follower.call("WS.SYNC")
    assert follower.info("words") == Client(first.port).info("words")
    print(f"updates from 50 clients, with a second server following: {measured:,.0f}/s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=lambda path: Path(path).resolve())
    parser.add_argument("--words", type=int, default=1_000_000)
    parser.add_argument("--updates", type=int, default=50_000)
    parser.add_argument("--requests", type=int, default=50_000, help="in each run")
    parser.add_argument("--rounds", type=int, default=5)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as name, database(Path(name)) as url:
        words, text = make_words(args.binary, Path(name), args.words)
        started = time.perf_counter()
        with serve(args.binary, "--postgres", url, "--words", words) as first:
            print(
                f"first start, storing the words: {time.perf_counter() - started:.2f} s"
            )
            started = time.perf_counter()
            with serve(args.binary, "--postgres", url) as second:
                joined = time.perf_counter() - started
                count = Client(second.port).info("words")
                print(f"a second server joins with {count:,} words: {joined:.2f} s")
                data = Path(name) / "data"
                with serve(args.binary, "--data", data, "--words", words) as embedded:
                    cases = {
                        "Q, embedded": (embedded.port, ["Q", text]),
                        "Q, PostgreSQL": (second.port, ["Q", text]),
                    }
                    compare_rates(cases, args.requests, args.rounds)
                visibility(first, second, args.updates // 25)
                throughput(first, second, args.updates)


if __name__ == "__main__":
    main()
