"""Writes each Python sample of the README and docs/ into a folder, for the type checkers.

Usage: write_samples.py FOLDER. A sample keeps the line numbers that it has on its page. One for
cffi is left out, since its names come from the header as it runs, and it uses no stub.
"""

import sys
from pathlib import Path

import pages

ROOT = Path(__file__).resolve().parents[1]


def main(folder: Path) -> None:
    folder.mkdir(parents=True)
    for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
        for block in pages.read(path).blocks:
            if block.language == "python" and "from cffi import" not in block.code:
                name = f"sample_{path.stem.replace('-', '_')}_{block.line}.py"
                (folder / name).write_text("\n" * block.line + block.code, encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
