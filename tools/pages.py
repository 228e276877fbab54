"""Reads a Markdown page into its fenced blocks and the prose around them."""

import re
from dataclasses import dataclass
from pathlib import Path

FENCE = re.compile(r"( *)(`{3,}|~{3,}) *([^`]*)")


def slug(title: str) -> str:
    """The anchor that GitHub gives a heading."""
    return re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")


@dataclass
class Block:
    """`output` is the text block that comes straight after this one, if any does."""

    language: str
    line: int
    code: str = ""
    output: str | None = None


@dataclass(frozen=True)
class Page:
    """`prose` has empty lines where the blocks were, so its line numbers are the page's."""

    path: Path
    text: str
    prose: str
    blocks: list[Block]

    def anchors(self) -> set[str]:
        found: set[str] = set()
        for title in re.findall(r"(?m)^#+ (.*)", self.prose):
            anchor, repeats = slug(title), 0
            while anchor in found:
                repeats += 1
                anchor = f"{slug(title)}-{repeats}"
            found.add(anchor)
        return found


def read(path: Path) -> Page:
    text = path.read_text(encoding="utf-8")
    prose: list[str] = []
    blocks: list[Block] = []
    indent = fence = ""
    follows_block = False
    for number, line in enumerate(text.splitlines(), 1):
        if fence and line.strip() == fence:
            if follows_block and blocks[-1].language == "text":
                blocks[-2].output = blocks[-1].code
            fence, follows_block = "", True
        elif fence:
            blocks[-1].code += line.removeprefix(indent) + "\n"
        elif opening := FENCE.fullmatch(line):
            indent, fence, language = opening.groups()
            blocks.append(Block(language.strip(), number))
        else:
            follows_block = follows_block and not line.strip()
            prose.append(line)
            continue
        prose.append("")
    if fence:
        raise ValueError(f"{path}:{blocks[-1].line}: this block is never closed")
    return Page(path, text, "\n".join(prose), blocks)
