#!/usr/bin/env python3
"""Checks that what was written against a release still works.

The public items and their signatures are compared with the last release's. That cannot show the
derive's attributes or the bytes sent, so the first and the last release's own examples, consumers,
manual and tests run here too, with their lock files, against today's library.

With `--all`, every release's do, and cargo-semver-checks compares each package too. Building that
tool takes a quarter of an hour of CPU time.
"""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import public_api
from scratch import PACKAGES, ROOT, cargo, export, install_tool, replace_in, require

FOLDER = ROOT / "target/compatibility"
SEMVER_CHECKS = "0.51.0"

CORRECTED_SINCE_THE_FIRST: dict[str, str] = {
    "decoding::every_sample_response": (
        "AWS's ThrottlingException is retryable at a 400, and OpenAI's insufficient_quota is not "
        "at a 429. Today's test of this name has the same rows, with those two corrected."
    ),
    "runners::exhaustion_has_the_count_and_the_last_error": (
        "A RetryError's text left out the last status and code, and now ends with them."
    ),
} | {
    f"lock::{test}": (
        "It expects an update to write format 1, or format 2 to be unknown. Today's tests read the "
        "same format 1 file, and the release's examples still pass with their own."
    )
    for test in (
        "format_1_is_read_and_written",
        "a_missing_file_says_how_to_make_it",
        "a_retired_code_can_return_only_as_it_was",
        "the_same_entries_saved_another_way_read_the_same",
        "a_file_that_cannot_be_trusted_names_the_cause_and_is_left_alone",
        "an_update_replaces_the_file_and_keeps_its_link_and_permissions",
        "the_variable_chooses_the_mode",
    )
}

CORRECTED_SINCE_THE_SECOND: dict[str, str] = {
    "serving::every_failure_of_a_call_is_a_status": (
        "A pushback of -1 came with codes that no client retries, and used up their retry throttle."
    ),
    "failures::every_failure_gets_the_envelope_and_one_log_event": (
        "The text of a body that broke off was sent as the message. Today's test of this name has "
        "the same rows, with that one corrected."
    ),
    "a_fixed_body_is_not_allocated_and_any_other_once": "A count of allocations is no promise.",
} | {
    f"lock_format_2::{test}": (
        "It expects an update to write format 2. Today's tests read the same file and make the "
        "same changes to it."
    )
    for test in (
        "format_2_is_read_and_written",
        "removing_renaming_or_retyping_breaks",
        "adding_asks_for_an_update",
    )
}

CORRECTED_SINCE_THE_THIRD: dict[str, str] = {
    "shared_codes::openapi_has_the_shapes_and_headers_of_every_variant_with_the_code": (
        "A code whose status varies was missing from the 400, which hides 4XX. Today's test of "
        "this name is the same, with that line corrected."
    ),
}

CORRECTED_SINCE_THE_FOURTH: dict[str, str] = {
    "clients::no_class_has_the_name_of_an_export": (
        "It lists the Python file's own classes, which have gained two. A code of either name "
        "keeps its class, as another of today's tests shows."
    ),
}

# Each release's commit, oldest first, and those of its tests that expect a result which has since
# been corrected, with the reason.
RELEASES: dict[str, dict[str, str]] = {
    "579a934": CORRECTED_SINCE_THE_FIRST | CORRECTED_SINCE_THE_SECOND,
    "0eaf9d5": CORRECTED_SINCE_THE_SECOND | CORRECTED_SINCE_THE_THIRD,
    "886dcd3": CORRECTED_SINCE_THE_THIRD,
    "e3d66a7": CORRECTED_SINCE_THE_THIRD | CORRECTED_SINCE_THE_FOURTH,
}

REDIRECTS = "tests/tests/client/redirects.rs"

# Where one line of a test relies on such a result, it is changed, so that the test can still run.
CORRECTED_LINES: dict[str, list[tuple[str, str, str]]] = {
    # `PLAIN_TEXT` alone sent bare text as `application/json`. That now has to be asked for.
    "0eaf9d5": [
        (
            "tests/tests/adoption/services.rs",
            "const PLAIN_TEXT: bool = true;);",
            'const PLAIN_TEXT: bool = true; const CONTENT_TYPE: &str = "application/json";);',
        ),
        # A `u32` did not say that it needs more than 32 bits with a sign.
        ("tests/tests/contract/shared_spec.rs", "needed: u32", "needed: u16"),
        # Without `watch_redirects`, a 307 cannot be told from a 303, after which a POST ran twice.
        (REDIRECTS, '"/moved"), busy()], "pay").await, 3', '"/moved"), busy()], "pay").await, 1'),
        (REDIRECTS, '&dead)], "pay").await, 3', '&dead)], "pay").await, 1'),
        # An update writes the newest format.
        ("tests/tests/contract/lock.rs", "lock 3\\nanything", "lock 4\\nanything"),
        ("tests/tests/contract/lock.rs", "newer format 3", "newer format 4"),
        ("tests/tests/contract/lock.rs", "lock 2\\n", "lock 3\\n"),
    ],
}


def run_released_programs(release: str) -> None:
    workspace, number = FOLDER / release, list(RELEASES).index(release)
    export(release, workspace)
    manifest, core = workspace / "Cargo.toml", f'"{ROOT / "core"}"'
    for folder in PACKAGES.values():
        text = manifest.read_text().replace(f'    "{folder}",\n', "")
        manifest.write_text(text.replace(f'path = "{folder}"', f'path = "{ROOT / folder}"'))
    replace_in(workspace / "tests/consumers/facade/Cargo.toml", '"../../../core"', core)
    # Another version keeps these packages apart from today's in the shared target folder.
    replace_in(manifest, 'version = "0.1.0"', f'version = "0.0.{number}"')

    for file, old, new in CORRECTED_LINES.get(release, []):
        replace_in(workspace / file, old, new)

    target = ROOT / "target"
    skipped = [word for test in RELEASES[release] for word in ("--skip", test)]
    # The wording of a compile error may change.
    skipped += ["--skip", "mistakes_are_rejected_with_these_messages"]
    test = ["test", "--quiet", "--workspace", "--all-features"]
    cargo(workspace, target, *test, "--", "--exact", *skipped)
    cargo(workspace, target, *test, "--bench", "runtime")
    cargo(workspace, target, "build", *test[1:], "--example", "tour")
    subprocess.check_call([target / "debug/examples/tour"])


def compare_public_paths(baseline: Path) -> None:
    for selection in (["apifault", "--all-features"], ["apifault"], ["apifault-runtime"]):
        released, today = (public_api.items(tree, *selection) for tree in (baseline, ROOT))
        breaks = public_api.breaks(released, today)
        require(not breaks, "\n".join([f"in {selection}:", *breaks]))
        print(f"public paths: the {len(released)} items, members and impls are as they were")
    gone = features_of(baseline) - features_of(ROOT)
    require(not gone, f"the features {sorted(gone)} are gone")


def features_of(workspace: Path) -> set[str]:
    """The public ones of the two packages that users name."""
    return {
        f"{package}/{feature}"
        for package in ("apifault", "apifault-runtime")
        for manifest in [(workspace / PACKAGES[package] / "Cargo.toml").read_text()]
        for feature in tomllib.loads(manifest)["features"]
        if not feature.startswith("_")
    }


def run_semver_checks(baseline: Path) -> None:
    tools = install_tool("cargo-semver-checks", SEMVER_CHECKS)
    # The manual's pages are modules that only rustdoc sees, so no program can name one.
    replace_in(baseline / "core/src/lib.rs", "cfg(all(doc, not(doctest)))", "cfg(any())")
    # That release said that these are no public API, but did not hide them yet.
    for crate in ("client", "contract", "runtime"):
        hidden = "#[doc(hidden)] pub mod interop;"
        replace_in(baseline / f"core/{crate}/src/lib.rs", "pub mod interop;", hidden)
    # Before 1.0 a new minor version may break; ours may not.
    check = ["semver-checks", "--release-type", "minor", "--baseline-root", str(baseline)]
    for package in PACKAGES.keys() - {"apifault-macros"}:
        cargo(ROOT, ROOT / "target", *check, "-p", package, "--all-features", tools=tools)


def main() -> None:
    checks_all = sys.argv[1:] == ["--all"]
    first, *_, last = RELEASES
    for release in RELEASES if checks_all else (first, last):
        run_released_programs(release)
    # The last release has all the items of those before it.
    baseline = FOLDER / "baseline"
    export(last, baseline)
    # Cargo would otherwise take its packages for today's, in the shared target folder.
    for manifest in (baseline / folder / "Cargo.toml" for folder in (".", *PACKAGES.values())):
        if manifest.exists():
            manifest.write_text(
                re.sub(r'version = "(=?)0.1.0"', r'version = "\g<1>0.0.99"', manifest.read_text())
            )
    compare_public_paths(baseline)
    if checks_all:
        run_semver_checks(baseline)


if __name__ == "__main__":
    main()
