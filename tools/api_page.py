"""Prints docs/api.md, made from the header. Fails if a declaration lacks its comment or cost."""

import re
import sys
from collections.abc import Iterable, Iterator
from itertools import groupby

import header
import pages
from header import Constant, Function, Header, Member

INTRODUCTION = """\
# C API reference

Generated from the comments of [minilist.h](../include/minilist.h) by `make api`.
"""
# The first pattern that matches a constant's name gives its table.
CONSTANT_TABLES = {
    "Statuses": r"MINI_(OK|NONE|ERR_\w+)",
    "Kinds": r"MINI_KIND_\w+",
    "Limits": r"MINI_MAX_\w+",
    "Relations": r"MINI_(EQ|NE|LT|LE|GT|GE)",
    "Flags": r"\w+",
}


def omissions(api: Header) -> Iterator[str]:
    for name, function in api.functions.items():
        if not function.comment or function.comment.startswith(("Cost:", "Errors:")):
            yield f"{name} has no comment that says what it does"
        if not re.search(r"(?m)^Cost: \S", function.comment):
            yield f"{name} has no line that starts with `Cost:`"


def declare(type_: str, name: str) -> str:
    return type_ + name if type_.endswith("*") else f"{type_} {name}"


def signature(function: Function, name: str) -> str:
    listed = ", ".join(declare(each.type, each.name) for each in function.parameters)
    return f"{declare(function.returns, name)}({listed or 'void'})"


def table(titles: str, rows: Iterable[tuple[str, ...]]) -> str:
    cells = [[cell.replace("\n", " ").replace("|", r"\|") for cell in row] for row in rows]
    lines = [titles, " | ".join("---" for _ in cells[0]), *map(" | ".join, cells)]
    return "".join(f"| {line} |\n" for line in lines)


def entry(name: str, declaration: str, comment: str) -> str:
    comment = re.sub(r"(?m)^(Errors|Cost):", r"- **\1:**", comment)
    return f"### {name}\n\n`{declaration}`\n\n" + comment.replace("\n- **", "\n\n- **", 1) + "\n"


def constants(api: Header) -> Iterator[str]:
    tables: dict[str, list[Constant]] = {title: [] for title in CONSTANT_TABLES}
    for name, constant in api.constants.items():
        if not name.startswith("MINI_VERSION"):
            title = next(key for key, each in CONSTANT_TABLES.items() if re.fullmatch(each, name))
            tables[title].append(constant)
    for title, members in tables.items():
        rows = ((f"`{each.name}`", str(each.value), each.comment) for each in members)
        yield f"### {title}\n\n" + table("Name | Value | Meaning", rows)
    versions = (f"`{name}`" for name in api.constants if name.startswith("MINI_VERSION"))
    yield f"### Version\n\n{', '.join(versions)}.\n{api.constants['MINI_VERSION'].comment}\n"


def member_row(member: Member) -> tuple[str, ...]:
    type_ = signature(member.function, "(*)") if member.function else member.type
    return f"`{member.name}`", f"`{type_}`", member.comment


def types(api: Header) -> Iterator[str]:
    rows = [(f"`{each.name}`", f"`{each.type}`", each.comment) for each in api.aliases.values()]
    rows += [(f"`{each.name}`", "opaque", each.comment) for each in api.handles.values()]
    yield table("Name | Type | Meaning", rows)
    for name, struct in api.structs.items():
        if not name.endswith("_"):
            members = table("Member | Type | Meaning", map(member_row, struct.members))
            yield f"### {name}\n\n{struct.comment}\n\n{members}"


def calls(functions: Iterable[Function], form: str = "{}") -> Iterator[str]:
    for each in functions:
        if not each.name.endswith("_"):
            yield entry(each.name, signature(each, form.format(each.name)), each.comment)


def sections(api: Header) -> Iterator[tuple[str, Iterable[str]]]:
    yield "Rules", [api.preamble.split("\n\n", 1)[1] + "\n"]
    yield "Constants", constants(api)
    yield "Types", types(api)
    yield "Callbacks", calls(api.callbacks.values(), "(*{})")
    macros = (
        entry(name, f"{name}({', '.join(macro.parameters)})", macro.comment)
        for name, macro in api.macros.items()
        if not name.endswith("_")
    )
    yield "Inline helpers", [*calls(api.inlines.values()), *macros]
    for title, functions in groupby(api.functions.values(), lambda each: each.section):
        yield title, list(calls(functions))


def render(api: Header) -> str:
    contents, parts = "", []
    for title, entries in sections(api):
        contents += f"- [{title}](#{pages.slug(title)})\n"
        parts += [f"## {title}\n", *entries]
    body = "\n".join(parts)
    headings = set(re.findall(r"(?m)^### (\w+)$", body))
    linked = re.sub(
        r"`(\w+)`",
        lambda code: f"[{code[0]}](#{pages.slug(code[1])})" if code[1] in headings else code[0],
        body,
    )
    return "\n".join([INTRODUCTION, contents, linked])


if __name__ == "__main__":
    interface = header.read()
    if problems := list(omissions(interface)):
        sys.exit("\n".join(problems))
    sys.stdout.write(render(interface))
