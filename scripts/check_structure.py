#!/usr/bin/env python3
"""Checks that each top-level module of `core/src` uses only those before it."""

import re

from scratch import ROOT, require

SOURCE = ROOT / "core/src"
ORDER = ["model", "encode", "report", "server", "client", "contract", "private"]
# The folder of each name that can follow `crate::`.
FOLDERS = {**{name: name for name in ORDER}, "reqwest": "client", "__private": "private"}
# `ApiError::to_response` has to send.
EXCEPTIONS = {("model/error.rs", "report")}


def main() -> None:
    entries = sorted(entry.name for entry in SOURCE.iterdir())
    require(entries == sorted([*ORDER, "lib.rs"]), f"core/src holds {entries}")
    for position, folder in enumerate(ORDER):
        for file in (SOURCE / folder).rglob("*.rs"):
            name = file.relative_to(SOURCE).as_posix()
            code = re.sub(r"(?m)^\s*//.*", "", file.read_text())
            for used in set(re.findall(r"\bcrate::(\w+|\{)", code)):
                require(used in FOLDERS, f"{name} uses `crate::{used}`; name its module")
                is_allowed = FOLDERS[used] in ORDER[: position + 1]
                require(is_allowed or (name, used) in EXCEPTIONS, f"{name} uses {used}")
    print("imports: each module uses only those before it")


if __name__ == "__main__":
    main()
