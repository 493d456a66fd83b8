#!/usr/bin/env python3
"""Checks that rust-analyzer marks no error in the examples and the consumers, which all compile."""

import os
import re
import shutil
import subprocess

from scratch import ROOT, copy_working_tree, install_from_conda, replace_in, require

VERSION = "1.95.0"
WORKSPACE = ROOT / "target/editor"
# The code that is written as users write it.
FOLDERS = (WORKSPACE / "examples", WORKSPACE / "tests/consumers")


def prepare() -> None:
    """rust-analyzer reads no file outside a package's folder, and only the default features."""
    copy_working_tree(WORKSPACE)
    consumers = WORKSPACE / "tests/consumers"
    for edition in consumers.glob("edition-*"):
        shutil.copytree(consumers / "accepted", edition / "accepted")
        replace_in(edition / "lib.rs", "../accepted", "accepted")
    replace_in(WORKSPACE / "examples/Cargo.toml", "[features]", '[features]\ndefault = ["actix"]')


def main() -> None:
    prepare()
    tools = install_from_conda(f"rust={VERSION}", f"rust-src={VERSION}")
    environment = {
        **os.environ,
        "RUST_SRC_PATH": str(tools.parent / "lib/rustlib/src/rust/library"),
        "CARGO_TARGET_DIR": str(ROOT / "target"),
    }
    # Its exit status counts the errors in every crate, so the output is read instead.
    scan = subprocess.run(
        [tools / "rust-analyzer", "diagnostics", "."],
        cwd=WORKSPACE,
        env=environment,
        capture_output=True,
        text=True,
        check=False,
    )
    require("scan complete" in scan.stdout, f"rust-analyzer did not finish:\n{scan.stderr}")
    errors = [
        f"{file}: {error}"
        for file, error in re.findall(r"at crate \S+, file (.+?): Error (.*)", scan.stdout)
        if file.startswith(tuple(map(str, FOLDERS)))
    ]
    require(not errors, "rust-analyzer marks correct code:\n" + "\n".join(errors))


if __name__ == "__main__":
    main()
