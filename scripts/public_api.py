"""Lists what rustdoc shows of a package, with each signature.

cargo-semver-checks compares no types, and does not follow a re-export into another crate.
"""

import html
import re
import shutil
from pathlib import Path
from urllib.parse import unquote

from scratch import ROOT, cargo

KINDS = "impl-|(?:method|tymethod|variant|structfield|associatedconstant|associatedtype)\\."

# An item's page, one of its members or impls, and that one's signature. "" is the item itself.
Item = tuple[str, str, str]


def plain(markup: str) -> str:
    """The code without its layout, and without the names of parameters."""
    text = html.unescape(re.sub(r"<[^>]*>", "", markup)).replace("ⓘ", "")
    text = re.sub(r"(?<=[(,])\s*(mut )?[a-z_]\w*: ", "", text)
    return re.sub(r",(?=[)}>]|$)", "", re.sub(r"\s+", "", text))


def declaration(page: str) -> str:
    """Of a type that may grow, only the head. Its members are compared one by one."""
    found = re.search(r'(?s)<pre class="rust item-decl">(.*?)</pre>', page)
    whole = plain(found[1]) if found else ""
    # No program can tell whether private fields have names.
    whole = whole.replace("(/*privatefields*/);", "{/*privatefields*/}")
    return whole.split("{")[0] if re.search("non_exhaustive|pubtrait", whole) else whole


def members(page: str) -> set[tuple[str, str]]:
    # These come from other crates, and not from us.
    ours = page.split('<h2 id="blanket-implementations"')[0]
    header = r'(?:class="code-header">|<code>)(.*?)(?:</h[34]>|</code>)'
    found = re.findall(rf'(?s)id="((?:{KINDS})[^"]*)".*?{header}', ours)
    # No stable program can name these.
    found = [one for one in found if not one[0].startswith(("impl-Freeze-", "impl-UnsafeUnpin-"))]
    # rustdoc numbers an anchor that a page has twice.
    return {(re.sub(r"-\d+$", "", unquote(anchor)), plain(code)) for anchor, code in found}


def items(workspace: Path, package: str, *features: str) -> set[Item]:
    folder = ROOT / "target/doc" / package.replace("-", "_")
    shutil.rmtree(folder, ignore_errors=True)
    cargo(workspace, ROOT / "target", "doc", "--quiet", "--no-deps", "-p", package, *features)
    found = set()
    for file in folder.rglob("*.html"):
        name, page = file.relative_to(folder).as_posix(), file.read_text()
        if not name.startswith(("manual/", "interop/")) and 'http-equiv="refresh"' not in page:
            found |= {(name, *member) for member in {("", declaration(page)), *members(page)}}
    return found


def breaks(released: set[Item], today: set[Item]) -> list[str]:
    gone = [
        f"{page} {member} is gone or changed: {code}" for page, member, code in released - today
    ]
    pages = {page for page, _, _ in released}
    newly_required = [
        f"{page} {member} is newly required"
        for page, member, _ in today - released
        if member.startswith("tymethod.") and page in pages
    ]
    return sorted(gone + newly_required)
