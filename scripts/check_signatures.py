#!/usr/bin/env python3
"""Compares each package with the last release, by cargo-semver-checks.

With `--install`, it only builds that tool, which takes a quarter of an hour of CPU time.
"""

import sys

from check_compatibility import RELEASES
from scratch import PACKAGES, ROOT, cargo, export, install_tool, replace_in

VERSION = "0.51.0"
BASELINE = ROOT / "target/signatures"


def main() -> None:
    tools = install_tool("cargo-semver-checks", VERSION)
    if sys.argv[1:] == ["--install"]:
        return
    export(list(RELEASES)[-1], BASELINE)
    # The manual's pages are modules that only rustdoc sees, so no program can name one.
    replace_in(BASELINE / "core/src/lib.rs", "cfg(all(doc, not(doctest)))", "cfg(any())")
    # `Declared` changes with the derive's output. Only `interop` shows it, which is not public API.
    replace_in(BASELINE / "core/runtime/src/interop.rs", "declared::{Declared, ", "declared::{")
    replace_in(
        BASELINE / "core/runtime/src/interop.rs",
        "pub mod catalog {",
        "pub mod catalog { #[doc(hidden)] pub use crate::model::declared::Declared;",
    )
    # Before 1.0 a new minor version may break; ours may not.
    check = ["semver-checks", "--release-type", "minor", "--baseline-root", str(BASELINE)]
    for package, folder in PACKAGES.items():
        if (BASELINE / folder).exists() and package != "apifault-macros":
            cargo(ROOT, ROOT / "target", *check, "-p", package, "--all-features", tools=tools)


if __name__ == "__main__":
    main()
