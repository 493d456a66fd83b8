#!/usr/bin/env python3
"""Checks the rules that the compiler does not.

They are the order of a crate's modules, what lies beneath each crate, the dependencies' licences,
bans and sources, and the lints of the workflow and the shell scripts.
"""

import os
import re
import subprocess
import tomllib

from scratch import ROOT, cargo, install_from_conda, require

# Each module uses only those before it.
ORDERS = {
    "core/runtime/src": ["model", "encode", "report", "pinned", "private", "interop"],
    "core/src": [
        "validation",
        "only",
        "rejects",
        "catalog",
        "grpc",
        "server",
        "client",
        "contract",
        "spec",
        "audit",
        "private",
    ],
}
# `ApiError::to_response` has to send.
EXCEPTIONS = {("model/error.rs", "report")}

HTTP_LIBRARIES = "actix-web|axum|hyper|reqwest|tonic|tower"
SPEC_LIBRARIES = "aide|schemars|utoipa"


def check_order(folder: str, order: list[str]) -> None:
    for file in (ROOT / folder).rglob("*.rs"):
        name = file.relative_to(ROOT / folder).as_posix()
        module = re.split(r"[/.]", name)[0]
        if module == "lib":
            continue
        require(module in order, f"{folder}/{name} has no place in the order")
        code = re.sub(r"(?m)^\s*//.*", "", file.read_text())
        for used in set(re.findall(r"(?<![$\w])crate::_*(\w+|\{)", code)):
            is_allowed = used in order[: order.index(module) + 1] or (name, used) in EXCEPTIONS
            require(is_allowed, f"{folder}/{name} uses `crate::{used}`")


def crates_beneath(package: str, *selection: str) -> set[str]:
    command = ["cargo", "tree", "--edges=normal", "--prefix=none", "--no-dedupe", *selection]
    trees = subprocess.check_output(command, cwd=ROOT, text=True).split("\n\n")
    tree = next(tree for tree in trees if tree.startswith(f"{package} "))
    return {line.split()[0] for line in tree.splitlines()}


def require_none(package: str, crates: set[str], unwanted: str) -> None:
    found = sorted(crate for crate in crates if re.fullmatch(unwanted, crate))
    require(not found, f"{package} has {found} beneath it")


def check_dependencies() -> None:
    libraries = f"{HTTP_LIBRARIES}|{SPEC_LIBRARIES}"
    for package in ("apifault-client", "apifault-contract"):
        crates = crates_beneath(package, f"--package={package}", "--all-features")
        require_none(package, crates, libraries)

    # Cargo unifies a workspace's features. `core/runtime/src/pinned` says why reqwest is left out.
    library = "apifault-runtime-only"
    features = tomllib.loads((ROOT / "core/Cargo.toml").read_text())["features"]
    others = ",".join(f"apifault/{name}" for name in features if not name.startswith("reqwest"))
    beside_a_server = [f"--package={library}", "--package=apifault", f"--features={others}"]
    require_none(library, crates_beneath(library, *beside_a_server), f"{libraries}|tokio")
    everything = crates_beneath(library, "--workspace", "--all-features")
    require_none(library, everything, f"actix-web|axum|tonic|{SPEC_LIBRARIES}")


def check_that_each_step_is_a_job() -> None:
    script = (ROOT / ".ci/run").read_text()
    workflow = (ROOT / ".github/workflows/ci.yml").read_text()
    steps = set(re.findall(r"(?m)^step_(\w+)\(\)", script))
    listed = " ".join(re.findall(r"(?m)^[A-Z_]+=\(([a-z_ ]+)\)", script))
    jobs = " ".join(re.findall(r"(?m)^ +step: \[(.*)\]", workflow)).replace(",", "")
    for place, names in (("the lists in .ci/run", listed), ("the workflow", jobs)):
        difference = steps ^ set(names.split())
        require(not difference, f"{place} and the steps differ in {sorted(difference)}")


def main() -> None:
    for folder, order in ORDERS.items():
        check_order(folder, order)
    check_dependencies()
    check_that_each_step_is_a_job()
    tools = install_from_conda("cargo-deny=0.19.0", "actionlint=1.7.12", "shellcheck=0.11.0")
    cargo(ROOT, ROOT / "target", "deny", "check", "licenses", "bans", "sources", tools=tools)
    environment = {**os.environ, "PATH": f"{tools}{os.pathsep}{os.environ['PATH']}"}
    for command in (["actionlint"], ["shellcheck", ".ci/run", ".ci/clippy", "tests/interop/run"]):
        subprocess.check_call(command, cwd=ROOT, env=environment)


if __name__ == "__main__":
    main()
