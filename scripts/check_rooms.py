#!/usr/bin/env python3
"""Checks that each room of `core/src` uses only those before it."""

import re

from scratch import ROOT, require

SOURCE = ROOT / "core/src"
ROOMS = ["model", "encode", "report", "server", "client", "contract", "private"]
MODULES = {**{room: room for room in ROOMS}, "reqwest": "client", "__private": "private"}
# `ApiError::to_response` has to send.
EXCEPTIONS = {("model/error.rs", "report")}


def main() -> None:
    entries = sorted(entry.name for entry in SOURCE.iterdir())
    require(entries == sorted([*ROOMS, "lib.rs"]), f"core/src holds {entries}")
    for position, room in enumerate(ROOMS):
        for file in (SOURCE / room).rglob("*.rs"):
            name = file.relative_to(SOURCE).as_posix()
            code = re.sub(r"(?m)^\s*//.*", "", file.read_text())
            for module in set(re.findall(r"\bcrate::(\w+|\{)", code)):
                require(module in MODULES, f"{name} uses `crate::{module}`; name its room")
                is_allowed = MODULES[module] in ROOMS[: position + 1]
                require(is_allowed or (name, module) in EXCEPTIONS, f"{name} uses {module}")
    print("rooms: each uses only those before it")


if __name__ == "__main__":
    main()
