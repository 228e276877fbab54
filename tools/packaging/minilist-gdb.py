"""Makes gdb print minilist's values, lists and nodes. Load it with `source`.

Lists, nodes, strings and tuples are read by calling the library's exports, so the library needs
no debugging information, but the program must be running. In a core file they show as addresses.
"""

import contextlib
import json
import struct
from collections.abc import Callable, Iterator

import gdb  # type: ignore[import-untyped]
import gdb.printing  # type: ignore[import-untyped]

# The MINI_KIND_ constants, which never change.
NIL, BOOL, INT, REAL, POINTER = range(5)
STRING, TUPLE, LIST, OBJECT, PERMUTATION, PAIR, SEQ = range(16, 23)
NAMES = {
    POINTER: "pointer",
    STRING: "string",
    TUPLE: "tuple",
    LIST: "list",
    OBJECT: "object",
    PERMUTATION: "permutation",
    PAIR: "pair",
    SEQ: "sequence",
}
VALUE = struct.Struct("=QQ")
MOST_ELEMENTS, MOST_BYTES, MOST_LEVELS = 10, 200, 2


def call(returns: str, name: str, *words: int) -> int:
    """A `mini_value` goes as two words, as x86-64 and AArch64 Linux pass it."""
    parameters = ", ".join(["unsigned long"] * len(words))
    arguments = ", ".join(f"{word}ul" for word in words)
    # A pointer that is not yet initialized must not leave the program stopped inside the call.
    with gdb.with_parameter("language", "c"), gdb.with_parameter("unwindonsignal", True):
        return int(gdb.parse_and_eval(f"(({returns} (*)({parameters})) {name})({arguments})"))


def read(address: int, size: int) -> bytes:
    return bytes(gdb.selected_inferior().read_memory(address, size)) if size else b""


@contextlib.contextmanager
def room() -> Iterator[int]:
    """Memory in the program, for a call's output."""
    address = call("unsigned long", "malloc", VALUE.size)
    try:
        yield address
    finally:
        call("int", "free", address)


def output_of(name: str, *words: int) -> tuple[int, int]:
    with room() as out:
        if call("int", name, *words, out) != 0:
            raise gdb.error(f"{name} failed")
        first, second = VALUE.unpack(read(out, VALUE.size))
        return first, second


def lent(name: str, kind: int, bits: int) -> tuple[int, int]:
    """The address and the length of a string's or a tuple's contents."""
    with room() as out:
        return call("unsigned long", name, kind, bits, out), VALUE.unpack(read(out, VALUE.size))[0]


def elements(count: int, at: Callable[[int], tuple[int, int]], level: int) -> str:
    shown = min(count, MOST_ELEMENTS) if level < MOST_LEVELS else 0
    texts = [value_text(*at(offset), level + 1) for offset in range(shown)]
    return ", ".join(texts + ["..."] * (shown < count))


def contents(kind: int, bits: int, level: int) -> str:
    if kind == STRING:
        start, length = lent("mini_string_data", kind, bits)
        text = read(start, min(length, MOST_BYTES)).decode(errors="backslashreplace")
        return json.dumps(text, ensure_ascii=False) + "..." * (length > MOST_BYTES)
    if kind == TUPLE:
        start, length = lent("mini_tuple_data", kind, bits)
        parts = elements(
            length, lambda at: VALUE.unpack(read(start + at * VALUE.size, VALUE.size)), level
        )
        return f"({parts})"
    length = call("long", "mini_list_length", bits)
    parts = elements(length, lambda at: output_of("mini_list_peek", bits, at + 1), level)
    return f"[{parts}]" if level else f"list of {length} = [{parts}]"


def value_text(kind: int, bits: int, level: int = 0) -> str:
    if kind == NIL:
        return "nil"
    if kind == BOOL:
        return "true" if bits else "false"
    if kind in (INT, REAL):
        return repr(struct.unpack("q" if kind == INT else "d", struct.pack("Q", bits))[0])
    if kind not in NAMES:
        return f"<not a value: kind {kind}, bits {bits:#x}>"
    with contextlib.suppress(gdb.error):
        if kind in (STRING, TUPLE, LIST):
            read(bits, 1)  # A pointer to nowhere fails here, and not inside the program.
            return contents(kind, bits, level)
    return f"<{NAMES[kind]} {bits:#x}>"


def node_text(node: int) -> str:
    try:
        read(node, 1)
        if not call("unsigned char", "mini_node_is_attached", node):
            return "detached node"
        index, _ = output_of("mini_node_index", node)
        return f"node at {index} = {value_text(*output_of('mini_node_peek', node), 1)}"
    except gdb.error:
        return f"<node {node:#x}>"


class Printer:
    def __init__(self, text: Callable[[], str]) -> None:
        self.to_string = text


def printer_for(value: gdb.Value) -> Printer | None:
    if value.is_optimized_out:
        return None
    kind = value.type.strip_typedefs()
    if kind.tag in ("mini::value", "mini::value_view", "mini::list", "mini::node"):
        return printer_for(value["raw_"])
    if kind.tag == "mini_value":
        return Printer(lambda: value_text(int(value["kind"]), int(value["bits"])))
    if kind.code == gdb.TYPE_CODE_PTR:
        target = kind.target().strip_typedefs().tag
        if target == "mini_list" and int(value):
            return Printer(lambda: value_text(LIST, int(value)))
        if target == "mini_node" and int(value):
            return Printer(lambda: node_text(int(value)))
    return None


class Minilist(gdb.printing.PrettyPrinter):  # type: ignore[misc]
    def __call__(self, value: gdb.Value) -> Printer | None:
        return printer_for(value)


gdb.printing.register_pretty_printer(None, Minilist("minilist"), replace=True)
