#!/usr/bin/env python3
"""Runs the tests with other versions of the dependencies than those in Cargo.lock.

`oldest` takes the oldest compiler and the oldest dependencies that the crates declare.
`oldest.lock` holds the other crates still, so that a new release of one cannot break this
check. After a change to a manifest, run `oldest --update` to bring it up to date.

`newest` takes what a new user gets today.
"""

import re
import shutil
import sys
import tomllib
from pathlib import Path

from scratch import (
    PACKAGES,
    ROOT,
    cargo,
    copy_working_tree,
    install_from_conda,
    replace_in,
    require,
)

LOCK = Path(__file__).with_name("oldest.lock")
WORKSPACE = tomllib.loads((ROOT / "Cargo.toml").read_text())["workspace"]


def declared_minimums() -> dict[str, tuple[str, str]]:
    """The package and the version behind each dependency's name."""
    shared = WORKSPACE["dependencies"]
    minimums = {}
    for crate in PACKAGES.values():
        manifest = tomllib.loads((ROOT / crate / "Cargo.toml").read_text())
        for name, own in manifest["dependencies"].items():
            entry = shared[name] if isinstance(own, dict) and own.get("workspace") else own
            if isinstance(entry, str):
                minimums[name] = name, entry
            elif "path" not in entry:
                minimums[name] = entry.get("package", name), entry["version"]
    return minimums


def pin(workspace: Path, minimums: dict[str, tuple[str, str]]) -> None:
    for folder in (".", *PACKAGES.values()):
        manifest = workspace / folder / "Cargo.toml"
        text = manifest.read_text()
        for name, (_, version) in minimums.items():
            text = re.sub(rf'(?m)^({name} = (?:{{ version = )?")(?={version}")', r"\1=", text)
        manifest.write_text(text)
    # Neither runs here, and each would ask for newer versions.
    replace_in(workspace / "Cargo.toml", '"tests/ui",', "")
    replace_in(workspace / "tests/Cargo.toml", "api-error =", "# api-error =")
    # utoipa-axum needs a newer axum too.
    replace_in(workspace / "tests/Cargo.toml", "utoipa-axum =", "# utoipa-axum =")
    replace_in(workspace / "tests/older/Cargo.toml", "utoipa-axum =", "# utoipa-axum =")
    (workspace / "tests/tests/contract/routers.rs").write_text("")
    # These tests call a method that actix-web gained in 4.15.
    (workspace / "tests/tests/server/actix_mappers.rs").write_text("")


def oldest(updates_the_lock: bool) -> None:
    folder, minimums = ROOT / "target/oldest", declared_minimums()
    workspace, target = folder / "workspace", folder / "target"
    copy_working_tree(workspace)
    pin(workspace, minimums)
    lock = workspace / "Cargo.lock"
    shutil.copy(LOCK, lock)
    if updates_the_lock:
        cargo(workspace, target, "update", "--workspace", "--quiet")
        shutil.copy(lock, LOCK)

    locked = {(p["name"], p["version"]) for p in tomllib.loads(LOCK.read_text())["package"]}
    missing = sorted(set(minimums.values()) - locked)
    require(not missing, f"{LOCK.name} lacks {missing}; run this with --update")

    compiler = install_from_conda(f"rust={WORKSPACE['package']['rust-version']}")
    cargo(ROOT, target, "--version", tools=compiler)
    everything = ["--locked", "--quiet", "--all-features"]
    # A user of the oldest compiler may well have new dependencies.
    cargo(ROOT, target, "check", "--package", "apifault", *everything, tools=compiler)
    cargo(workspace, target, "test", "--workspace", "--no-fail-fast", *everything, tools=compiler)


def newest() -> None:
    workspace, target = ROOT / "target/newest/workspace", ROOT / "target/newest/target"
    copy_working_tree(workspace)
    # Cargo would else hold back a version that needs a newer compiler than our minimum.
    any_compiler = ["--config", 'resolver.incompatible-rust-versions="allow"']
    for folder, selection in (
        (".", ["--workspace", "--all-features"]),
        ("tests/recipes", []),
        ("examples/library", []),
    ):
        cargo(workspace / folder, target, "update", "--quiet", *any_compiler)
        cargo(workspace / folder, target, "test", "--quiet", "--no-fail-fast", *selection)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["oldest"] | ["oldest", "--update"]:
            oldest(updates_the_lock="--update" in sys.argv)
        case ["newest"]:
            newest()
        case _:
            raise SystemExit(__doc__)
