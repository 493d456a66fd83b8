"""Follows the README or the tutorial in a new crate, as a reader would.

A block after a file's name is that file, or a diff to it. In a `console` block each `$` line is
run, and the lines below it must be among what it prints. There `…` stands for any text, and an
indented line continues the one above. A `log` block is looked for in the server's log in the same
way.
"""

import os
import re
import shutil
import socket
import subprocess
import tempfile
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scratch import ROOT, require

README = (ROOT / "README.md").read_text()
TARGET = ROOT / "target/reader"
EXAMPLE = ROOT / "examples/library"
ADDRESS = "127.0.0.1:3000"
ENVIRONMENT = {
    **os.environ,
    "CARGO_TARGET_DIR": str(TARGET),
    "CARGO_PROFILE_DEV_DEBUG": "false",
    "NO_COLOR": "1",
    "RUST_BACKTRACE": "0",
    "RUST_LOG": "info",
    "no_proxy": "127.0.0.1",
}


def require_lines(expected: str, output: str) -> None:
    for line in re.sub(r"\n +", "", expected).splitlines():
        pattern = ".*".join(map(re.escape, line.split("…")))
        is_there = re.search(f"^{pattern}\r?$", output, re.MULTILINE) is not None
        require(is_there, f"the tutorial shows\n{line}\nbut the output is\n{output}")


def apply_diff(file: Path, diff: str) -> None:
    text = file.read_text()
    for hunk in diff.split("@@\n"):
        lines = hunk.splitlines()
        old, new = (
            "".join(f"{line[1:]}\n" for line in lines if not line.startswith(other))
            for other in "+-"
        )
        require(text.count(old) == 1, f"{file.name} does not have this once:\n{old}")
        text = text.replace(old, new)
    file.write_text(text)


class Reader:
    """Does what a reader of the tutorial would."""

    def __init__(self, folder: Path, port: int) -> None:
        self.folder, self.port, self.address = folder, port, f"127.0.0.1:{port}"
        self.log = folder / "server.log"
        self.server: subprocess.Popen[bytes] | None = None

    def follow(self, name: str, language: str, block: str) -> None:
        if language == "console":
            for step in re.split(r"(?m)^\$ ", block)[1:]:
                command, _, expected = step.partition("\n")
                self.enter(command, expected)
        elif language == "log":
            require_lines(block, self.log.read_text())
        elif language == "diff":
            apply_diff(self.folder / name, block)
        else:
            (self.folder / name).parent.mkdir(exist_ok=True)
            (self.folder / name).write_text(block)

    def enter(self, command: str, expected: str) -> None:
        if command.startswith("cd "):
            self.folder /= command.removeprefix("cd ")
            # The example's versions, so that every reader's crate shares their builds.
            if not os.environ.get("APIFAULT_NEWEST"):
                shutil.copy(EXAMPLE / "Cargo.lock", self.folder)
        elif command == "cargo run":
            self.restart_server()
        else:
            done = self.run(command)
            require(bool(expected) or done.returncode == 0, f"`{command}` failed:\n{done.stderr}")
            require_lines(expected, f"{done.stdout}\n{done.stderr}")

    def run(self, command: str) -> subprocess.CompletedProcess[str]:
        return subprocess.run(
            command,
            shell=True,
            cwd=self.folder,
            env=ENVIRONMENT,
            capture_output=True,
            text=True,
            check=False,
        )

    def restart_server(self) -> None:
        self.stop_server()
        built = self.run("cargo build --quiet")
        require(built.returncode == 0 and not built.stderr, f"the build says:\n{built.stderr}")
        with self.log.open("w") as log:
            program = TARGET / "debug" / self.folder.name
            self.server = subprocess.Popen([program], env=ENVIRONMENT, stdout=log)
        for _ in range(300):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self.port)) == 0:
                    return
            time.sleep(0.1)
        require(False, "the server did not start")

    def stop_server(self) -> None:
        if self.server:
            self.server.kill()
            self.server.wait()


@contextmanager
def new_reader() -> Iterator[Reader]:
    """One in an empty folder beside the checkout, with a free port."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    # Outside the repository, so that the new crate is in no workspace.
    with tempfile.TemporaryDirectory() as temporary:
        Path(temporary, "apifault").symlink_to(ROOT)
        reader = Reader(Path(temporary), port)
        try:
            yield reader
        finally:
            reader.stop_server()


def follow_the_tutorial(reader: Reader, tutorial: str) -> None:
    tutorial = tutorial.replace(ADDRESS, reader.address)
    for block in re.findall(r"(?s)(?:`([^`\n]+)`:\n\n)?```(\w+)[^\n]*\n(.*?)```", tutorial):
        reader.follow(*block)


def readme_block(language: str, containing: str, readme: str = README) -> str:
    blocks: list[str] = re.findall(rf"```{language}[^\n]*\n(.*?)```", readme, re.DOTALL)
    return next(block for block in blocks if containing in block)


def install_as_the_readme_says(reader: Reader, readme: str = README, patch: str = "") -> None:
    reader.enter("cargo new shop", "")
    reader.enter("cd shop", "")
    with (reader.folder / "Cargo.toml").open("a") as manifest:
        manifest.write(patch)
    for command in readme_block("sh", "cargo add", readme).splitlines():
        reader.enter(command, "")


def run_the_readmes_server(reader: Reader, readme: str = README) -> None:
    program = readme_block("rust", "fn main", readme).replace(ADDRESS, reader.address)
    reader.follow("src/main.rs", "rust", program)
    reader.enter("cargo run", "")
    for exchange in readme_block("http", "GET").split("\n\n"):
        path, status, shown = re.findall(r"(?s)GET (\S+) → (\d+)\n(.*)", exchange)[0]
        body = re.sub(r"req_\w+…", "req_.{32}", re.escape(re.sub(r"\n *", "", shown)))
        got, sent = error_at(f"http://{reader.address}{path}")
        is_as_shown = got == int(status) and re.fullmatch(body, sent) is not None
        require(is_as_shown, f"the README shows {status} {shown}, but got {got} {sent}")


def error_at(url: str) -> tuple[int, str]:
    try:
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url, timeout=10):
            return 200, ""
    except urllib.error.HTTPError as error:
        return error.code, error.read().decode()
