"""Holds the Rust API that is promised to users. It reads the pages that `cargo doc` has written.

    python scripts/api.py           fails if the API differs from api/current.txt, or lacks a line of a release's file
    python scripts/api.py --write   rewrites api/current.txt

A release copies api/current.txt to api/VERSION.txt, which is never edited.
"""

import argparse
import html
import os
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PROMISED = ["abcd_analysis", "abcd_core", "abcd_engine", "abcd_hyper", "abcd_io", "abcd_study", "abcd_time"]
# Whether a type has these depends on its private fields, and no program can rely on them.
UNPROMISED_TRAITS = re.compile(r"\b(Freeze|UnsafeUnpin|StructuralPartialEq|TrivialClone) for ")
# An implementation that names one of these hidden items can be used only by abcd's own crates.
HIDDEN_ITEMS = re.compile(r"\b(Asked|Compose|Flags|OutOfMemory)\b")
# The sections after this one list what follows from other crates' rules.
BLANKETS = 'id="blanket-implementations"'
DECLARATION = re.compile(r'<pre class="rust item-decl">(.*?)</pre>', re.S)
MEMBER = re.compile(
    r'<section id="(?P<kind>\w+)[^"]*" class="(?P<classes>[^"]*)">'
    r'(?:(?!</section>).)*?class="code-header">(?P<code>.*?)</h[34]>'
    r'|<span id="(?P<field_id>structfield|variant)\.(?P<owner>[^"]*)" class="[^"]*section-header">'
    r".*?<code>(?P<field>.*?)</code>",
    re.S,
)


def plain(markup: str) -> str:
    """The text of a signature on one line, without what a caller cannot see: parameters' names and hints."""
    text = html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<div", " <div")))
    text = re.sub(r"\s+", " ", text.replace("ⓘ", ""))
    text = re.sub(r"\( ", "(", re.sub(r", ?\)", ")", text))
    if re.search(r"\bfn ", text):
        text = re.sub(r"(?<=[( ])(mut )?[a-z_]\w*: ", "", text)
    # An alias of `Result` leaves its error out, and names the same type.
    return text.replace(", Error>", ">").strip(" ,")


def lines_of(page: Path) -> Iterator[str]:
    """The item's own declaration, and each of its fields, variants, methods and trait implementations."""
    text = page.read_text("utf-8").split(BLANKETS)[0]
    declaration = DECLARATION.search(text)
    if declaration is None:
        return
    kind = page.name.split(".")[0]
    has_members = kind in ("struct", "enum", "trait", "macro")
    own = plain(declaration[1])
    yield re.split(r" ?[{(]", own)[0] if has_members else own
    if kind == "type":
        return
    for member in MEMBER.finditer(text):
        if member["field"]:
            yield f"{member['field_id']} {member['owner']}: {plain(member['field']).partition(': ')[2]}"
        elif member["kind"] == "impl":
            code = plain(member["code"])
            is_unpromised = UNPROMISED_TRAITS.search(code) or HIDDEN_ITEMS.search(code) or code.startswith("impl !")
            if " for " in code and not is_unpromised:
                yield code
        elif "trait-impl" not in member["classes"]:
            # A constant's value is no part of its signature.
            signature = re.sub(r"^(pub const \w+:.*?) = .*", r"\1", plain(member["code"]))
            yield f"{member['kind']} {signature}"


def surface(docs: Path) -> set[str]:
    lines: set[str] = set()
    for crate in PROMISED:
        listing = (docs / crate / "all.html").read_text("utf-8")
        for link in re.findall(r'<li><a href="([^"#]+\.html)">', listing):
            page = docs / crate / link
            path = "::".join([crate, *Path(link).parent.parts, page.name.split(".")[1]])
            lines.update(f"{path}: {line}" for line in lines_of(page))
    return lines


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--write", action="store_true")
    parser.add_argument("--docs", type=Path, default=ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "doc")
    options = parser.parse_args()

    found = surface(options.docs)
    current = ROOT / "api" / "current.txt"
    if options.write:
        current.write_text("".join(f"{line}\n" for line in sorted(found)), "utf-8")
    faults = []
    for snapshot in sorted(current.parent.glob("*.txt")):
        held = set(snapshot.read_text("utf-8").splitlines())
        faults += [f"gone from {snapshot.name}: {line}" for line in sorted(held - found)]
        if snapshot == current:
            faults += [f"new; if it is meant, run this with --write: {line}" for line in sorted(found - held)]
    print("\n".join(faults) or f"the API has its {len(found)} lines")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
