#!/usr/bin/env python3
"""Checks the dependencies' licences, bans and sources, and lints the workflow and shell scripts."""

import os
import re
import subprocess

from scratch import ROOT, cargo, install_from_conda, require


def check_that_each_step_is_a_job() -> None:
    steps = re.findall(r"(?m)^step_(\w+)\(\)", (ROOT / ".ci/run").read_text())
    jobs = f"step: [{', '.join(steps)}]"
    require(jobs in (ROOT / ".github/workflows/ci.yml").read_text(), f"the workflow lacks {jobs}")


def main() -> None:
    check_that_each_step_is_a_job()
    tools = install_from_conda("cargo-deny=0.19.0", "actionlint=1.7.12", "shellcheck=0.11.0")
    cargo(ROOT, ROOT / "target", "deny", "check", "licenses", "bans", "sources", tools=tools)
    environment = {**os.environ, "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    for command in (["actionlint"], ["shellcheck", ".ci/run", "tests/interop/run"]):
        subprocess.check_call(command, cwd=ROOT, env=environment)


if __name__ == "__main__":
    main()
