#!/usr/bin/env python3
"""Follows docs/tutorial.md, and checks what each step prints and that it ends in examples/library.

A block after a file's name is that file, or a diff to it. In a `console` block each `$` line is
run, and the lines below it must be among what it prints. There `…` stands for any text, and an
indented line continues the one above. A `log` block is looked for in the server's log in the same
way. With `--update`, the example is written from the result.
"""

import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from scratch import ROOT, require

FOLDER = ROOT / "target/tutorial"
EXAMPLE = ROOT / "examples/library"
ADDRESS = "127.0.0.1:3000"
FILES = (
    "src/error.rs",
    "src/lib.rs",
    "src/main.rs",
    "examples/client.rs",
    "tests/contract.rs",
    "errors.lock",
)
ENVIRONMENT = {
    **os.environ,
    "CARGO_TARGET_DIR": str(FOLDER / "target"),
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
            # The same versions as the example's.
            if (EXAMPLE / "Cargo.lock").exists():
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
            program = FOLDER / "target/debug" / self.folder.name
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


def main() -> None:
    with new_reader() as reader:
        follow_the_tutorial(reader, (ROOT / "docs/tutorial.md").read_text())
        sources = [reader.folder / name for name in FILES if name.endswith(".rs")]
        subprocess.check_call(["rustfmt", "--edition=2024", f"--config-path={ROOT}", *sources])
        for name in FILES:
            written = (reader.folder / name).read_text().replace(reader.address, ADDRESS)
            if sys.argv[1:] == ["--update"]:
                (EXAMPLE / name).parent.mkdir(exist_ok=True)
                (EXAMPLE / name).write_text(written)
            require(written == (EXAMPLE / name).read_text(), f"the example's {name} differs")
    print("tutorial: each step prints what it shows")


if __name__ == "__main__":
    main()
