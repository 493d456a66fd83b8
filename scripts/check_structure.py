#!/usr/bin/env python3
"""Checks what the compiler does not: the order of a crate's modules, and what lies beneath it."""

import re
import subprocess
import tomllib

from scratch import ROOT, require

# Each module uses only those before it.
ORDERS = {
    "core/runtime/src": ["model", "encode", "report", "pinned", "private", "interop"],
    "core/src": ["validation", "only", "catalog", "grpc", "server", "client", "spec", "private"],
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


def main() -> None:
    for folder, order in ORDERS.items():
        check_order(folder, order)
    check_dependencies()
    print("structure: the modules are in order, and no framework lies beneath a library")


if __name__ == "__main__":
    main()
