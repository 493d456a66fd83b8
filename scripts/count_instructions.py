#!/usr/bin/env python3
"""Counts the instructions of each case in tests/instructions, with valgrind's callgrind.

Unlike a time, a count is the same in each run, and so shows a gain of one percent. With `--check`,
it counts nothing and only checks that the cases of a group send the same response.
"""

import json
import re
import subprocess
import sys
import tempfile

from scratch import ROOT, require

TIMES = 2000
# A group with the case `bare` shows what each other case adds to that one.
GROUPS = {
    "fixed": ["floor", "derived", "by-hand", "typed"],
    "formatted": ["derived", "by-hand", "typed"],
    "success": ["bare", "apifault", "tower-http", "counter"],
    "text-429": ["bare", "apifault", "tower-http", "counter"],
    "handler-error": ["bare", "apifault"],
    "logged-error": ["bare", "apifault"],
    "audit": ["bare", "apifault"],
}


def build(*selection: str) -> str:
    command = ["cargo", "build", "--quiet", "--bin", "apifault-instructions", *selection]
    output = subprocess.check_output([*command, "--message-format=json"], cwd=ROOT)
    programs = (json.loads(line).get("executable") for line in output.splitlines())
    return str(next(filter(None, programs)))


def require_the_same_responses(program: str) -> None:
    for group, cases in GROUPS.items():
        compared = (case for case in cases if case != "bare")
        sent = (
            subprocess.check_output([program, group, case, "0"], text=True) for case in compared
        )
        # Each case has its own kind of id, and so its own length.
        alike = {re.sub(r"req_\w+|[0-9a-f-]{36}|length: [^,]*", "", one) for one in sent}
        require(len(alike) == 1, f"the cases of {group} differ: {alike}")


def instructions(program: str, group: str, case: str) -> int:
    """Of one response. The difference between two runs leaves out the program's start."""
    totals = []
    for times in (TIMES, 2 * TIMES):
        with tempfile.NamedTemporaryFile("r") as profile:
            tool = [
                "valgrind",
                "--quiet",
                "--tool=callgrind",
                f"--callgrind-out-file={profile.name}",
            ]
            subprocess.check_output([*tool, program, group, case, str(times)])
            totals.append(int(re.findall(r"(?m)^summary: (\d+)", profile.read())[0]))
    return (totals[1] - totals[0]) // TIMES


def main() -> None:
    if sys.argv[1:] == ["--check"]:
        return require_the_same_responses(build("--workspace", "--all-features"))
    program = build("--release", "--package", "apifault-instructions")
    require_the_same_responses(program)
    for group, cases in GROUPS.items():
        counts = {case: instructions(program, group, case) for case in cases}
        bare = counts.pop("bare", 0)
        shown = ", ".join(f"{case} {count - bare:,}" for case, count in counts.items())
        print(f"{group}{f', added to {bare:,}' if bare else ''}: {shown}")


if __name__ == "__main__":
    main()
