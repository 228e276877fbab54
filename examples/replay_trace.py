"""Replays an editing trace on a list of code points, and checks the text that it ends in.

A trace is JSON, gzipped or not, in the format of https://github.com/josephg/editing-traces:
{"startContent": "", "endContent": "hi", "txns": [{"patches": [[0, 0, "hi"]]}]}. A patch is a
position from 0, how many code points to delete there, and the text to insert.

With --convert it also writes the trace for editor.c, which counts in bytes. Each code point weighs
as many bytes as it has in UTF-8, so the list's offsets give those.

It uses the library that MINILIST_LIBRARY names, or else that of the installed package, or else the
one that `make` built.
"""

import argparse
import ctypes
import gzip
import importlib
import json
import os
import sys
import zlib
from ctypes import POINTER, byref, c_char_p, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import TypeGuard

Patch = tuple[int, int, str]

END = -1  # the position after the last, which is index 0
GZIP_MAGIC = b"\x1f\x8b"
MINI_MAX_LENGTH = 1 << 40


def library_path() -> str:
    try:
        return str(importlib.import_module("minilist.abi").LIBRARY_PATH)
    except ImportError:
        built = Path(__file__).resolve().parent.parent / "build" / "libminilist.so"
        return os.environ.get("MINILIST_LIBRARY", str(built))


def utf8(text: str) -> bytes:
    return text.encode(errors="surrogatepass")


class Document:
    """Text as a minilist of code points."""

    def __init__(self) -> None:
        self.lib = lib = ctypes.CDLL(library_path())
        lib.mini_list_replace_ints.argtypes = c_void_p, c_int64, c_int64, POINTER(c_int64), c_size_t
        lib.mini_list_read_ints.argtypes = c_void_p, c_int64, c_size_t, POINTER(c_int64)
        lib.mini_list_set_weights.argtypes = c_void_p, c_int64, POINTER(c_int64), c_size_t
        lib.mini_list_offset.argtypes = c_void_p, c_int64, POINTER(c_int64)
        lib.mini_list_length.restype = c_int64
        lib.mini_last_error.restype = c_char_p
        self.handle = c_void_p()
        self.check(lib.mini_list_new(byref(self.handle)))

    def check(self, status: int) -> None:
        if status < 0:
            raise ValueError(self.lib.mini_last_error().decode())

    def offset(self, position: int) -> int:
        offset = c_int64()
        self.check(self.lib.mini_list_offset(self.handle, position + 1, byref(offset)))
        return offset.value

    def edit(self, position: int, deleted: int, inserted: str) -> bytes:
        """Returns the edit as editor.c reads it."""
        start, before, count = self.offset(position), self.offset(END), len(inserted)
        points = (c_int64 * count)(*map(ord, inserted))
        self.check(
            self.lib.mini_list_replace_ints(self.handle, position + 1, deleted, points, count)
        )
        sizes = (c_int64 * count)(*(len(utf8(point)) for point in inserted))
        self.check(self.lib.mini_list_set_weights(self.handle, position + 1, sizes, count))
        deleted_bytes = before + sum(sizes) - self.offset(END)
        return b"%d %d %d\n%b\n" % (start, deleted_bytes, sum(sizes), utf8(inserted))

    def text(self) -> str:
        points = (c_int64 * self.lib.mini_list_length(self.handle))()
        self.check(self.lib.mini_list_read_ints(self.handle, 1, len(points), points))
        return "".join(map(chr, points))

    def close(self) -> None:
        self.lib.mini_list_release(self.handle)


def read_json(path: Path) -> object:
    content = path.read_bytes()
    try:
        # Given bytes, `json` detects UTF-8, UTF-16 and UTF-32, with or without a byte-order mark.
        return json.loads(gzip.decompress(content) if content.startswith(GZIP_MAGIC) else content)
    except UnicodeDecodeError as error:
        raise ValueError(f"byte {error.start} is not Unicode; save the file as UTF-8") from error
    except json.JSONDecodeError as error:
        raise ValueError(f"not JSON: {error}") from error
    except (EOFError, zlib.error) as error:
        raise ValueError(f"damaged gzip data: {error}") from error


def is_count(number: object) -> TypeGuard[int]:
    # A negative position would count from the end, and ctypes would wrap a huge one.
    return type(number) is int and 0 <= number <= MINI_MAX_LENGTH


def parse_patch(number: int, patch: object) -> Patch:
    match patch:
        case [position, deleted, str(text)] if is_count(position) and is_count(deleted):
            return position, deleted, text
    raise ValueError(f"transaction {number} has {json.dumps(patch)}, not [position, deleted, text]")


def parse_patches(number: int, transaction: object) -> list[Patch]:
    match transaction:
        case {"patches": list(patches)}:
            return [parse_patch(number, patch) for patch in patches]
    raise ValueError(f'transaction {number} has no "patches" array')


def parse_trace(trace: object) -> tuple[str, list[Patch], str]:
    """The text at the start, the patches, and the text at the end."""
    match {"startContent": "", **trace} if isinstance(trace, dict) else trace:
        case {"startContent": str(start), "txns": list(transactions), "endContent": str(end)}:
            numbered = enumerate(transactions, 1)
            return start, [patch for entry in numbered for patch in parse_patches(*entry)], end
    raise ValueError('expected an object with a "txns" array and an "endContent" string')


def replay(start: str, patches: list[Patch]) -> tuple[str, list[bytes]]:
    """The text at the end, and the edits as editor.c reads them."""
    document = Document()
    try:
        edits = [document.edit(0, 0, start)]
        for number, patch in enumerate(patches, 1):
            try:
                edits.append(document.edit(*patch))
            except ValueError as error:
                raise ValueError(f"patch {number}, {json.dumps(patch)}: {error}") from error
        return document.text(), edits
    finally:
        document.close()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("trace", type=Path, help="a .json or .json.gz file")
    parser.add_argument("--convert", type=Path, metavar="FILE", help="write the trace for editor.c")
    options = parser.parse_args()
    path = options.trace
    try:
        start, patches, end = parse_trace(read_json(path))
        text, edits = replay(start, patches)
        if options.convert:
            options.convert.write_bytes(
                b"%bend %d\n%b\n" % (b"".join(edits), len(utf8(end)), utf8(end))
            )
    except (OSError, ValueError) as error:
        failed = getattr(error, "filename", None) or path
        sys.exit(f"{failed}: {getattr(error, 'strerror', None) or error}")
    if text != end:
        position = len(os.path.commonprefix([text, end]))
        sys.exit(f"{path}: the result differs from endContent at position {position}")
    print(f"{len(patches)} patches gave {len(text)} characters, the same as endContent")


if __name__ == "__main__":
    main()
