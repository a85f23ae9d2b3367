#!/usr/bin/env python3
"""Measures `wordsieve serve` on loopback, on Linux.

queries   Q and WS.QUERY beside Redis's GET; needs redis-server and redis-benchmark
fairness  the latency of PING and of a short query beside heavy clients
memory    10,000 dictionaries, and clients that do not read
load      `load --server` of sorted and unsorted words into a durable server
"""

import argparse
import multiprocessing
import random
import string
import subprocess
import tempfile
import threading
import time
from pathlib import Path

from server_harness import (
    Client,
    compare_rates,
    free_port,
    make_words,
    request,
    running,
    serve,
    spread,
)


def queries(args: argparse.Namespace, folder: Path) -> None:
    words, text = make_words(args.binary, folder, args.words)
    port = free_port()
    options = ["--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with (
        running("redis-server", *options, "--dir", folder) as redis,
        serve(args.binary, "--words", words) as server,
    ):
        assert redis.stdout is not None
        assert any("Ready to accept" in line for line in redis.stdout)
        Client(port).call("SET", "key", text)
        assert Client(server.port).call("Q", text), "the text holds a word"
        cases = {
            "Redis GET": (port, ["GET", "key"]),
            "Q": (server.port, ["Q", text]),
            "WS.QUERY": (server.port, ["WS.QUERY", "default", text]),
        }
        compare_rates(cases, args.requests, args.rounds)


def flood(port: int, clients: int, command: bytes) -> None:
    """Keeps each client's pipeline full, and reads all that comes back."""

    def send(client: Client) -> None:
        pipeline = command * (1 + 65536 // len(command))
        try:
            while True:
                client.socket.sendall(pipeline)
        except OSError:
            pass

    def receive(client: Client) -> None:
        space = bytearray(1 << 20)
        try:
            while client.socket.recv_into(space):
                pass
        except OSError:
            pass

    for client in [Client(port) for _ in range(clients)]:
        for job in (send, receive):
            threading.Thread(target=job, args=[client]).start()
    threading.Event().wait()


def fairness(args: argparse.Namespace, folder: Path) -> None:
    words = folder / "words"
    words.write_text("\n".join(["short", *("a" * n for n in range(1, 1501))]))
    loads = [
        (4, "FIND", 3000, ""),
        (50, "FIND", 3000, ""),
        (50, "FIND", 100, ""),
        (200, "FIND", 30, ""),
        (50, "Q", 8000, ""),
        (8, "Q", 4_000_000, ""),
        (50, "Q", 3000, "-w --skip ."),
    ]
    for clients, verb, length, flags in loads:
        with serve(args.binary, "--words", words, *flags.split()) as server:
            load = (server.port, clients, request(verb, "a" * length))
            heavy = multiprocessing.Process(target=flood, args=load, daemon=True)
            heavy.start()
            client = Client(server.port)
            pings: list[float] = []
            shorts: list[float] = []
            probes: list[tuple[list[float], list[str], object]] = [
                (pings, ["PING"], b"PONG"),
                (shorts, ["Q", "one short text"], [b"short"]),
            ]
            end = time.perf_counter() + args.seconds
            while time.perf_counter() < end:
                for times, command, expected in probes:
                    started = time.perf_counter()
                    assert client.call(*command) == expected
                    times.append(time.perf_counter() - started)
                    time.sleep(0.002)
            answered = client.info("queries") - len(shorts)
            dropped = client.info("evicted_clients")
            heavy.kill()
            heavy.join()
        print(f"{clients} clients, {verb} on {length} bytes {flags}".strip(), end=": ")
        print(f"{answered} answered, {dropped} clients dropped")
        print(f"  PING: {spread(pings)}\n  Q:    {spread(shorts)}")


def memory(args: argparse.Namespace, folder: Path) -> None:
    rng = random.Random(1)
    for start in ("filled", "restarted after a kill"):
        with serve(args.binary, "--data", folder / "data") as server:
            client = Client(server.port)
            for number in range(args.dictionaries if start == "filled" else 0):
                letters = string.ascii_lowercase
                lengths = [rng.randint(4, 12) for _ in range(100)]
                words = ["".join(rng.choices(letters, k=k)) for k in lengths]
                create = request("WS.CREATE", str(number))
                client.socket.sendall(create + request("WS.ADD", str(number), *words))
                if number % 100 == 99:
                    assert all(client.reply() for _ in range(200))
            for number in range(args.dictionaries):
                client.call("WS.QUERY", str(number), "a text to search " * 6)
            print(
                f"{args.dictionaries:,} dictionaries of 100 words, {start}:"
                f" peak {server.status('VmHWM') >> 10} MiB,"
                f" used_memory {client.info('used_memory') >> 20} MiB,"
                f" {server.status('Threads')} threads"
            )

    with serve(args.binary) as server:
        client = Client(server.port)
        client.call("A", "x" * 1000)
        deaf = [Client(server.port) for _ in range(50)]
        for other in deaf:
            other.socket.sendall(request("FIND", "x" * 50_000))
        # A client that is dropped before its query starts is never answered.
        while client.info("queries") + client.info("evicted_clients") < len(deaf):
            time.sleep(0.05)
        answered = 0
        while client.info("queries") > answered:
            answered = client.info("queries")
            time.sleep(2)
        print(
            "50 clients that leave 50 MB each unread:"
            f" peak {server.status('VmHWM') >> 10} MiB,"
            f" {client.info('evicted_clients')} dropped"
        )


def load(args: argparse.Namespace, folder: Path) -> None:
    rng = random.Random(1)
    words = [
        "".join(rng.choices(string.ascii_lowercase, k=12)) for _ in range(args.words)
    ]
    for order, ordered in [("unsorted", words), ("sorted", sorted(words))]:
        lines = "".join(f'{{"word":"{word}"}}\n' for word in ordered)
        dump = folder / "dump"
        dump.write_text('{"dictionary":"default"}\n' + lines)
        with serve(args.binary, "--data", folder / order) as server:
            started = time.perf_counter()
            address = f"127.0.0.1:{server.port}"
            subprocess.run([args.binary, "load", dump, "--server", address], check=True)
            seconds = time.perf_counter() - started
            account = Path(f"/proc/{server.pid}/io").read_text()
            written = int(account.split("wchar:")[1].split()[0])
        print(
            f"{args.words:,} words, {order}: {seconds:.1f} s, {written / 1e6:.0f} MB written"
        )


def main() -> None:
    parts = {"queries": queries, "fairness": fairness, "memory": memory, "load": load}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary", type=lambda path: Path(path).resolve())
    parser.add_argument("part", choices=parts)
    parser.add_argument("--words", type=int, default=1_000_000)
    parser.add_argument("--requests", type=int, default=50_000, help="in each run")
    parser.add_argument(
        "--dictionaries", type=int, default=10_000, help="100, 200, ..."
    )
    parser.add_argument("--rounds", type=int, default=7)
    parser.add_argument("--seconds", type=float, default=5, help="for each heavy load")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        parts[args.part](args, Path(folder))


if __name__ == "__main__":
    main()
