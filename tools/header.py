"""Reads minilist.h into records, for the tools and tests that hold something against it.

It knows only the C that the header uses, and raises on the rest, so that nothing goes unseen.
Types are spelled as in the header: `int64_t`, `const mini_list *`, `void *const *`.
"""

import re
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEADER = ROOT / "include" / "minilist.h"

COMMENT = re.compile(r"/\*.*?\*/|//[^\n]*", re.DOTALL)
TOKEN = re.compile(
    r"""(?P<gap>\n\s*\n|\s)
      | /\*\ ====\ (?P<section>[^\n]*)\ ====\ \*/
      | /\*(?P<block>.*?)\*/
      | //\ ?(?P<comment>[^\n]*)
      | (?P<guard>\#ifdef\ __cplusplus.*?\#endif[^\n]*)
      | (?P<directive>\#(?:\\\n|[^\n])*)
      | (?P<inline>static\ inline\ .*?\n})
      | (?P<struct>typedef\ struct\ \w+\ {.*?\n}\ \w+;)
      | (?P<statement>[^;]*;)""",
    re.DOTALL | re.VERBOSE,
)


@dataclass(frozen=True)
class Parameter:
    name: str
    type: str


@dataclass(frozen=True)
class Function:
    """An export, an inline helper or a callback type. `comment` keeps its line breaks."""

    name: str
    returns: str
    parameters: tuple[Parameter, ...]
    comment: str = ""
    section: str = ""
    body: str = ""

    @property
    def pointer_type(self) -> str:
        types = ", ".join(parameter.type for parameter in self.parameters) or "void"
        return f"{self.returns} (*)({types})"


@dataclass(frozen=True)
class Member:
    """`function` is set for a function pointer that is written out in place."""

    name: str
    type: str
    comment: str
    function: Function | None = None


@dataclass(frozen=True)
class Struct:
    name: str
    members: tuple[Member, ...]
    comment: str


@dataclass(frozen=True)
class Alias:
    """A typedef of an integer, or of an opaque struct."""

    name: str
    type: str
    comment: str


@dataclass(frozen=True)
class Constant:
    name: str
    value: int | str
    comment: str


@dataclass(frozen=True)
class Macro:
    name: str
    parameters: tuple[str, ...]
    body: str
    comment: str


@dataclass
class Header:
    """Each table is by name, in the header's order. A name that ends in `_` is private."""

    preamble: str = ""
    functions: dict[str, Function] = field(default_factory=dict)
    inlines: dict[str, Function] = field(default_factory=dict)
    callbacks: dict[str, Function] = field(default_factory=dict)
    structs: dict[str, Struct] = field(default_factory=dict)
    handles: dict[str, Alias] = field(default_factory=dict)
    aliases: dict[str, Alias] = field(default_factory=dict)
    constants: dict[str, Constant] = field(default_factory=dict)
    macros: dict[str, Macro] = field(default_factory=dict)


def bare(code: str) -> str:
    """The code on one line, without comments."""
    return " ".join(COMMENT.sub(" ", code).replace("\\\n", " ").split())


def _parts(pattern: str, code: str) -> tuple[str, ...]:
    match = re.fullmatch(pattern, code)
    if not match:
        raise ValueError(f"the header has C that this parser does not know: {code}")
    return tuple(part.strip() for part in match.groups())


def _parameter(code: str) -> Parameter:
    type_, name = _parts(r"([\w *]+[ *])(\w+)", code.strip())
    return Parameter(name, type_)


def _function(code: str, comment: str, section: str = "", body: str = "") -> Function:
    returns, name, listed = _parts(r"([\w *]+[ *])(?:\(\*)?(\w+)\)?\((.*)\)", code)
    parameters = () if listed == "void" else tuple(map(_parameter, listed.split(",")))
    return Function(name, returns, parameters, comment, section, body)


def _struct(code: str, comment: str) -> Struct:
    members = []
    inside = code[code.index("{") + 1 : code.rindex("}")]
    for above, text in re.findall(r"((?:\s*//[^\n]*)*)([^;]+);[^\n]*", inside):
        note = "\n".join(re.findall(r"// ?(.*)", above))
        if "(*" in bare(text):
            function = _function(bare(text), note)
            members.append(Member(function.name, function.pointer_type, note, function))
            continue
        first, *others = bare(text).split(",")
        base = _parameter(first).type.rstrip(" *")
        for member in map(_parameter, [first, *(base + other for other in others)]):
            members.append(Member(member.name, member.type, note))
    return Struct(code.split()[2], tuple(members), comment)


def _add_directive(header: Header, code: str, comment: str) -> None:
    if not code.startswith("#define MINI_") or code.split()[1] == "MINI_API":
        return
    if match := re.fullmatch(r"#define (\w+)\((.*?)\) (.*)", code):
        name, listed, body = match.groups()
        header.macros[name] = Macro(name, tuple(listed.split(", ")), body, comment)
        return
    name, text = _parts(r"#define (\w+) (.*)", code)
    value = text.strip('"') if text.startswith('"') else int(text.strip("()"), 0)
    header.constants[name] = Constant(name, value, comment)


def _add_statement(header: Header, code: str, comment: str, section: str) -> None:
    keyword, rest = _parts(r"(MINI_API|typedef) (.*);", code)
    if "(" in rest:
        function = _function(rest, comment, section)
        (header.callbacks if keyword == "typedef" else header.functions)[function.name] = function
        return
    type_, name = _parts(r"typedef (.*) (\w+);", code)
    table = header.handles if type_.startswith("struct ") else header.aliases
    table[name] = Alias(name, type_, comment)


def parse(text: str) -> Header:
    header = Header()
    section = ""
    above: list[str] = []
    for token in TOKEN.finditer(text):
        kind = token.lastgroup or ""
        code, comment = token[kind], "\n".join(above)
        if kind == "comment":
            above.append(code)
        elif kind == "section":
            section = code
        elif kind == "block":
            header.preamble = header.preamble or re.sub(r"(?m)^ \* ?", "", code).strip()
        elif kind == "directive":
            _add_directive(header, bare(code), comment)
        elif kind == "inline":
            signature, body = _parts(r"static inline (.*?) {(.*)}", bare(code))
            function = _function(signature, comment, section, body)
            header.inlines[function.name] = function
        elif kind == "struct":
            struct = _struct(code, comment)
            header.structs[struct.name] = struct
        elif kind == "statement":
            _add_statement(header, bare(code), comment, section)
        if kind != "comment" and len(code) > 1:
            above = []
    return header


def read(path: Path = HEADER) -> Header:
    return parse(path.read_text(encoding="utf-8"))
