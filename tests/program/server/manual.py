#!/usr/bin/env python3
"""Follows docs/server.md and docs/server-operations.md as a reader would: every example, in order,
against one server. Only the port differs, and it is a free one.

Usage: manual.py BINARY FOLDER, where FOLDER has node-redis in its node_modules.
"""

import os
import re
import shlex
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import redis

DOCS = Path(__file__).resolve().parents[3] / "docs"
BINARY, NODE_FOLDER = sys.argv[1:]
ENVIRONMENT = {k: v for k, v in os.environ.items() if not k.startswith("WORDSIEVE_")}
ENVIRONMENT["PATH"] = f"{Path(BINARY).parent}:{os.environ['PATH']}"

NODE_TLS_CLIENT = """
import { createClient } from "redis";
import { readFileSync } from "node:fs";
const [url, ca] = process.argv.slice(1);
const client = await createClient({ url, socket: { ca: readFileSync(ca) } }).connect();
console.log(await client.sendCommand(["Q", "a vineyard"]));
await client.close();
"""


def examples(page: str) -> list[tuple[str, str]]:
    """The language and the text of each block."""
    text = (DOCS / page).read_text()
    return re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def output_of(folder: str, *command: str) -> str:
    return subprocess.check_output(
        command, cwd=folder, env=ENVIRONMENT, text=True, timeout=120
    )


def shell(folder: str, line: str, port: int) -> str:
    # At a terminal, redis-cli numbers and quotes its replies.
    line = line.replace("redis-cli", "redis-cli --no-raw").replace("7379", str(port))
    return output_of(folder, "bash", "-c", line)


def node(*arguments: str) -> str:
    return output_of(NODE_FOLDER, "node", "--input-type=module", "-e", *arguments)


@contextmanager
def started(folder: str, line: str) -> Iterator[int]:
    """Runs a line that starts a server in the background, and gives its port."""
    assert line.startswith("wordsieve serve") and line.endswith(" &"), line
    command = [*shlex.split(line)[:-1], "--listen", "127.0.0.1:0", "--log-level=error"]
    with subprocess.Popen(
        command, cwd=folder, env=ENVIRONMENT, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert server.stdout is not None
            yield int(server.stdout.readline().removeprefix("listening on 127.0.0.1:"))
        finally:
            server.kill()


def check_console(folder: str, session: str, port: int) -> None:
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        line, shown = step.split("\n", 1)
        if not line.endswith(" &"):
            printed = shell(folder, line, port)
            assert printed == shown, f"{line} printed {printed}"


def check_program(language: str, program: str, port: int, resp: int) -> None:
    """Each line that a program prints is in the comment after the call that prints it."""
    calls = r"^ *(?:print|console\.log)\(.*(?:#|//) (.*)"
    expected = re.findall(calls, program, re.MULTILINE)
    assert expected and program.count("7379") == 1
    if language == "python":
        program = program.replace("7379", f"{port}, protocol={resp}")
        printed = output_of(NODE_FOLDER, sys.executable, "-c", program)
    else:
        assert language == "js", language
        printed = node(program.replace('7379"', f'{port}", RESP: {resp}'))
    assert printed.splitlines() == expected, f"{language} printed {printed}"


def check_stat(port: int) -> None:
    """`redis-cli --stat` runs until it is stopped, and shows -2147483648 or the like for a missing field."""
    command = ["stdbuf", "-oL", "redis-cli", "-p", str(port), "--stat"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as stat:
        try:
            assert stat.stdout is not None
            row = next(line for line in stat.stdout if line[0].isdigit())
        finally:
            stat.kill()
    with redis.Redis("127.0.0.1", port) as client:
        words = client.info("keyspace")["db0"]["keys"]
        assert client.client_list()[-1]["addr"].startswith("127.0.0.1:")
        assert isinstance(client.slowlog_get(), list)
    shape = rf"{words} +[\d.]+[KM] +[1-9]\d* +0 +[1-9]\d* \(\+0\) +[1-9]\d*\s*"
    assert words > 0 and re.fullmatch(shape, row), row


def check_server_page(resp: int) -> None:
    blocks = examples("server.md")
    first_line = blocks[0][1].splitlines()[0].removeprefix("$ ")
    with TemporaryDirectory() as folder, started(folder, first_line) as port:
        for language, text in blocks:
            if language == "console":
                check_console(folder, text, port)
            else:
                check_program(language, text, port, resp)
        check_stat(port)


def check_tls(folder: str, script: str) -> None:
    certify, serve, *checks = script.splitlines()
    output_of(folder, "bash", "-c", f"{certify} 2>/dev/null")
    with started(folder, serve) as port:
        assert [shell(folder, line, port) for line in checks] == ["PONG\n", "OK\n"]
        url, certificate = f"rediss://localhost:{port}", f"{folder}/cert.pem"
        with redis.from_url(url, ssl_ca_certs=certificate) as client:
            assert client.execute_command("A", "vine") == 1
            # Far more than the sockets hold, so the last of the reply waits in TLS's own buffer.
            large = b"x" * (20 << 20)
            assert client.echo(large) == large
        assert node(NODE_TLS_CLIENT, url, certificate) == "[ 'vine' ]\n"


def check_unit(folder: str, unit: str) -> None:
    path = Path(folder, "wordsieve.service")
    path.write_text(unit.replace("/usr/local/bin/wordsieve", BINARY))
    command = ["systemd-analyze", "verify", str(path)]
    verdict = subprocess.run(command, capture_output=True, text=True, check=False)
    # A misspelt setting is only a warning. Those about the machine's other units do not count.
    assert verdict.returncode == 0 and path.name not in verdict.stderr, verdict.stderr
    usage = output_of(folder, BINARY, "serve", "--help")
    assert all(name in usage for name in re.findall(r"WORDSIEVE_\w+", unit))


for version in (2, 3):
    check_server_page(version)
    print(f"the server's page holds in order, in RESP {version}")
(_, unit_file), (_, tls_script) = examples("server-operations.md")
with TemporaryDirectory() as scratch:
    check_unit(scratch, unit_file)
    check_tls(scratch, tls_script)
print("the systemd unit and the TLS example hold")
