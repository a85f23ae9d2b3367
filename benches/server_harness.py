"""What server.py and postgres.py share: starting servers, a small RESP client, and redis-benchmark."""

import socket
import statistics
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

Reply = int | bytes | list["Reply"] | None


def request(*arguments: str) -> bytes:
    parts = [argument.encode() for argument in arguments]
    strings = b"".join(b"$%d\r\n%s\r\n" % (len(part), part) for part in parts)
    return b"*%d\r\n" % len(parts) + strings


class Client:
    def __init__(self, port: int) -> None:
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=120)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.input = self.socket.makefile("rb")

    def call(self, *arguments: str) -> Reply:
        self.socket.sendall(request(*arguments))
        return self.reply()

    def reply(self) -> Reply:
        line = self.input.readline()
        kind, rest = line[:1], line[1:-2]
        if kind == b"+":
            return rest
        if kind == b":":
            return int(rest)
        if kind == b"$":
            return None if rest == b"-1" else self.input.read(int(rest) + 2)[:-2]
        if kind == b"*":
            return [self.reply() for _ in range(int(rest))]
        raise RuntimeError(f"the server says {line!r}")

    def info(self, field: str) -> int:
        text = self.call("INFO")
        assert isinstance(text, bytes)
        return int(text.split(f"\n{field}:".encode())[1].split()[0])


@dataclass
class Server:
    port: int
    pid: int

    def status(self, field: str) -> int:
        """A number from Linux's account of the process, such as VmHWM in KiB."""
        text = Path(f"/proc/{self.pid}/status").read_text()
        return int(text.split(f"\n{field}:")[1].split()[0])


@contextmanager
def running(*command: str | Path) -> Iterator[subprocess.Popen[str]]:
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def serve(binary: Path, *options: str | Path) -> Iterator[Server]:
    with running(binary, "serve", "--listen", "127.0.0.1:0", *options) as process:
        assert process.stdout is not None
        port = int(process.stdout.readline().rsplit(":", 1)[1])
        yield Server(port, process.pid)


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return int(listener.getsockname()[1])


def make_words(binary: Path, folder: Path, count: int) -> tuple[Path, str]:
    """A list of so many words, and a text of 100 bytes that holds one of them."""
    shape = "--preset million --commands 200 --query-length 100 --plant-every 0"
    command = [str(binary), "generate", "million", *shape.split(), f"--words={count}"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    words = (folder / "million.init").read_text().splitlines()[1:]
    (folder / "words").write_text("\n".join(words))
    lines = (folder / "million.work").read_text().splitlines()
    query = next(line[2:] for line in lines if line.startswith("Q"))
    return folder / "words", (words[0] + query)[:100]


def rate(port: int, requests: int, pipeline: int, *command: str) -> float:
    """Commands a second from 50 clients. An error reply fails the run."""
    options = f"--csv -p {port} -c 50 -n {requests} -P {pipeline} -r 2000000000"
    output = subprocess.check_output(["redis-benchmark", *options.split(), *command])
    return float(output.splitlines()[-1].split(b'","')[1])


def compare_rates(
    cases: dict[str, tuple[int, list[str]]], requests: int, rounds: int
) -> None:
    """Runs the cases in turn, and prints each one's median beside the first's."""
    for pipeline, count in [(1, requests), (16, 10 * requests)]:
        rates: dict[str, list[float]] = {name: [] for name in cases}
        for _ in range(rounds):
            for name, (port, command) in cases.items():
                rates[name].append(rate(port, count, pipeline, *command))
        first = statistics.median(next(iter(rates.values())))
        for name, measured in rates.items():
            median = statistics.median(measured)
            print(
                f"{name}, pipeline {pipeline}: {median:,.0f}/s, {median / first:.2f}x"
                f" (from {min(measured):,.0f} to {max(measured):,.0f})"
            )


def spread(seconds: list[float]) -> str:
    ordered = sorted(1000 * time for time in seconds)
    median, high = ordered[len(ordered) // 2], ordered[len(ordered) * 99 // 100]
    return f"median {median:.2f}, p99 {high:.2f}, worst {ordered[-1]:.2f} ms"
