#!/usr/bin/env python3
"""Checks that rust-analyzer marks no error in the examples and the consumers, which all compile.

It runs Debian's rust-web-analyzer, with the standard library's source from rust-web-src.
"""

import os
import re
import subprocess

from scratch import ROOT, require

ANALYZER = "/usr/bin/rust-analyzer"
LIBRARY_SOURCE = "/usr/lib/rustlib/src/rust/library"
# The code that is written as users write it.
FOLDERS = (ROOT / "examples", ROOT / "tests/consumers")


def main() -> None:
    environment = {**os.environ, "RUST_SRC_PATH": LIBRARY_SOURCE}
    # Its exit status counts the errors in every crate, so the output is read instead.
    output = subprocess.run(
        [ANALYZER, "diagnostics", "."],
        cwd=ROOT,
        env=environment,
        stdout=subprocess.PIPE,
        text=True,
        check=False,
    ).stdout
    require("diagnostic scan complete" in output, f"rust-analyzer did not finish:\n{output}")
    errors = [
        f"{file}: {error}"
        for file, error in re.findall(r"at crate \S+, file (.+?): Error (.*)", output)
        if file.startswith(tuple(map(str, FOLDERS)))
    ]
    require(not errors, "rust-analyzer marks correct code:\n" + "\n".join(errors))


if __name__ == "__main__":
    main()
