"""Lists what rustdoc shows of `apifault`.

cargo-semver-checks does not follow a re-export into another crate, and rustdoc does.
"""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote

from scratch import ROOT, cargo

KINDS = "impl-|(?:method|tymethod|variant|structfield|associatedconstant|associatedtype)\\."


def members(html: str) -> set[str]:
    # These come from other crates, and not from us.
    ours = html.split('<h2 id="blanket-implementations"')[0]
    anchors = re.findall(rf'id="((?:{KINDS})[^"]*)"', ours)
    # rustdoc numbers an anchor that a page has twice.
    return {re.sub(r"-\d+$", "", unquote(anchor)) for anchor in anchors}


def items(workspace: Path, *features: str) -> set[tuple[str, str]]:
    """Each item's page, with "" for the item itself and with each member and impl."""
    folder = ROOT / "target/doc/apifault"
    shutil.rmtree(folder, ignore_errors=True)
    cargo(workspace, ROOT / "target", "doc", "--quiet", "--no-deps", "-p", "apifault", *features)
    found = set()
    for page in folder.rglob("*.html"):
        name, html = page.relative_to(folder).as_posix(), page.read_text()
        if not name.startswith("manual/") and 'http-equiv="refresh"' not in html:
            found |= {(name, member) for member in {"", *members(html)}}
    return found


def breaks(released: set[tuple[str, str]], today: set[tuple[str, str]]) -> list[str]:
    gone = [f"{page} {member} is gone" for page, member in released - today]
    newly_required = [
        f"{page} {member} is newly required"
        for page, member in today - released
        if member.startswith("tymethod.") and (page, "") in released
    ]
    return sorted(gone + newly_required)
