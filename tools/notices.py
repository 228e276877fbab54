"""Prints NOTICES: the licences of the crates that are compiled into the library and the module."""

import json
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ["--package=minilist", "--package=minilist-python"]
OPENING = """\
minilist's library and Python module contain code from the Rust standard library and from the crates
below. Where a crate offers a choice of licences, minilist takes it under the one shown.
`make notices` generates this file.
"""
RUST_COPYRIGHT = "Copyright (c) The Rust Project Contributors"


def cargo(*arguments: str) -> str:
    command = ["cargo", *arguments, "--locked"]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates() -> dict[str, Path]:
    """The folder of each, by its name and version."""
    options = ["--edges=normal,no-proc-macro", "--prefix=none", "--format={p}"]
    tree = cargo("tree", *PACKAGES, *options)
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    metadata = json.loads(cargo("metadata", "--format-version=1"))
    return {
        f"{crate['name']} {crate['version']}": Path(crate["manifest_path"]).parent
        for crate in metadata["packages"]
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked
    }


def licence_in(folder: Path) -> str:
    names = ["LICENSE-MIT", "LICENSE"]
    files = [folder / name for name in ["COPYRIGHT", "COPYING"] if (folder / name).exists()]
    files += [folder / name for name in names if (folder / name).exists()][:1]
    if not files:
        raise FileNotFoundError(f"{folder.name} has no licence file with a known name")
    return "\n\n".join(file.read_text(encoding="utf-8").strip() for file in files)


def main() -> None:
    crates = linked_crates()
    own = (ROOT / "LICENSE").read_text(encoding="utf-8")
    mit_terms = own[own.index("Permission is hereby granted") :].strip()
    texts = {"The Rust standard library": f"{RUST_COPYRIGHT}\n\n{mit_terms}"}
    texts |= {name: licence_in(crates[name]) for name in sorted(crates)}
    print(
        OPENING + "".join(f"\n==== {name} ====\n\n{text}\n" for name, text in texts.items()), end=""
    )


if __name__ == "__main__":
    main()
