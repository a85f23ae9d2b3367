#!/usr/bin/env python3
"""Runs the commands of docs/server.md through redis-cli, redis-py and node-redis, in RESP 2 and 3,
and compares the replies to connection commands with those of a Redis that it starts.

Usage: clients.py BINARY FOLDER, where FOLDER has node-redis in its node_modules.
"""

import json
import os
import re
import shlex
import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import redis

PAGE = (Path(__file__).resolve().parents[3] / "docs/server.md").read_text()
BINARY, NODE_FOLDER = sys.argv[1:]

Command = list[str]

NODE_CLIENT = """
import { createClient } from "redis";
const [port, RESP, commands] = JSON.parse(process.argv[1]);
const client = await createClient({ socket: { host: "127.0.0.1", port }, RESP }).connect();
const replies = [];
for (const command of commands) replies.push(await client.sendCommand(command));
console.log(JSON.stringify(replies));
await client.close();
"""


HABITS = [
    "AUTH x\nAUTH default x\nAUTH",
    "HELLO 2 AUTH default x\nHELLO 3 AUTH default x\nHELLO 2 AUTH bob x",
    "HELLO\nHELLO 4\nHELLO x\nHELLO 3 NOPE",
    "CLIENT ID\nCLIENT GETNAME\nCLIENT SETNAME a\nCLIENT GETNAME\nCLIENT\nCLIENT NOPE",
    "HELLO 3\nCLIENT GETNAME\nHELLO 3 SETNAME a\nCLIENT GETNAME\nRESET\nCLIENT GETNAME",
    "COMMAND COUNT\nCOMMAND INFO nope\nCOMMAND DOCS nope\nCOMMAND NOPE",
    "MULTI\nMULTI\nPING\nEXEC\nEXEC\nDISCARD\nMULTI\nEXEC",
    "MULTI\nNOPE\nPING\nEXEC\nMULTI\nECHO\nEXEC\nMULTI\nRESET\nEXEC",
    "MULTI\nCLIENT SETNAME a\nDISCARD\nCLIENT GETNAME",
    "SLOWLOG RESET\nSLOWLOG LEN\nSLOWLOG GET 0\nSLOWLOG\nSLOWLOG NOPE",
    "SELECT 0\nSELECT 99\nPING\nPING a\nECHO a\nRESET x\nCONFIG GET save",
]
HABITS_WITH_PASSWORD = [
    "PING\nHELLO 3\nMULTI\nCLIENT ID\nRESET\nAUTH pass\nPING",
    "AUTH x\nAUTH default x\nAUTH bob pass\nPING\nAUTH default pass\nAUTH x\nPING",
    "HELLO 3 AUTH default x\nPING\nHELLO 3 AUTH default pass\nPING\nRESET\nPING",
]


@contextmanager
def running(command: Command, password: str = "") -> Iterator[IO[str]]:
    pipe = subprocess.PIPE
    env = os.environ | ({"WORDSIEVE_PASSWORD": password} if password else {})
    with subprocess.Popen(
        command, stdout=pipe, stderr=pipe, text=True, env=env
    ) as server:
        try:
            assert server.stdout is not None
            yield server.stdout
        finally:
            server.kill()


@contextmanager
def new_server(password: str = "") -> Iterator[int]:
    with running([BINARY, "serve", "--listen", "127.0.0.1:0"], password) as output:
        yield int(output.readline().rsplit(":", 1)[1])


def output_of(*command: str) -> str:
    return subprocess.check_output(command, cwd=NODE_FOLDER, text=True, timeout=60)


def node(script: str, *arguments: str) -> str:
    return output_of("node", "--input-type=module", "-e", script, *arguments)


def as_cli_shows(reply: object) -> str:
    if reply is None:
        return "(nil)"
    if isinstance(reply, int):
        return f"(integer) {reply}"
    if not isinstance(reply, list):
        return "OK" if reply == "OK" else f'"{reply}"'
    items = [as_cli_shows(item).replace("\n", "\n   ") for item in reply]
    lines = [f"{number}) {item}" for number, item in enumerate(items, 1)]
    return "\n".join(lines) or "(empty array)"


def through_cli(port: int, resp: int, commands: list[Command]) -> list[str]:
    options = ["-p", str(port), f"-{resp}", "--no-raw"]
    return [output_of("redis-cli", *options, *words).strip() for words in commands]


def through_python(port: int, resp: int, commands: list[Command]) -> list[str]:
    client = redis.Redis("127.0.0.1", port, protocol=resp, decode_responses=True)
    assert client.command_count() == len(client.command())
    assert client.client_id() > 0 and client.client_getname() is None
    return [as_cli_shows(client.execute_command(*words)) for words in commands]


def through_node(port: int, resp: int, commands: list[Command]) -> list[str]:
    replies = json.loads(node(NODE_CLIENT, json.dumps([port, resp, commands])))
    return [as_cli_shows(reply) for reply in replies]


def check_console(resp: int) -> None:
    examples = re.findall(
        r"^\$ redis-cli -p 7379 (.*)\n((?:[^$`].*\n)+)", PAGE, re.MULTILINE
    )
    assert len(examples) == PAGE.count("$ redis-cli") > 0
    commands = [shlex.split(line) for line, _ in examples]
    for through in (through_cli, through_python, through_node):
        with new_server() as port:
            replies = through(port, resp, commands)
        for (line, shown), reply in zip(examples, replies, strict=True):
            assert reply == shown.strip(), f"{through.__name__}: {line} gave {reply}"


def outline(client: socket.socket, lines: str) -> list[bytes]:
    """The replies without what is each server's own: messages, ids and greetings."""
    with client:
        client.settimeout(60)
        client.sendall(f"{lines}\nQUIT\n".encode())
        replies = client.makefile("rb").read()
    replies = re.sub(rb"(?s)\$6\r\nserver\r\n.*?modules\r\n", b"", replies)
    replies = re.sub(rb"(?m)^(-\w+|:).*", rb"\1", replies)
    return replies.split()


def check_habits(habits: list[str], password: str) -> None:
    path = f"{NODE_FOLDER}/redis.socket"
    command = ["redis-server", "--port", "0", "--unixsocket", path, "--save", ""]
    command += ["--requirepass", password]
    with running(command) as log, new_server(password) as port:
        assert any("ready to accept" in line.lower() for line in log)
        for lines in habits:
            to_redis = socket.socket(socket.AF_UNIX)
            to_redis.connect(path)
            expected = outline(to_redis, lines)
            found = outline(socket.create_connection(("127.0.0.1", port)), lines)
            assert found == expected, f"{lines!r} gave {found}, not {expected}"


for version in (2, 3):
    check_console(version)
    print(f"the examples hold in RESP {version}")
check_habits(HABITS, "")
check_habits(HABITS_WITH_PASSWORD, "pass")
print("the connection commands reply as Redis's do")
