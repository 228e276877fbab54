"""Reads a file of cases. It starts with the names that are not values in C, and then has the rows:

    numbers: i count            plain numbers and C strings; also `lists:` and `arrays:`
    ## l at: i                  a row's first cell, less the backticks
    l=[1,2,3] i=1 -> 2          the row's variables, and its result
    l=[] i=0 -> ERR_RANGE       or its status, less MINI_
    2: l=[1] v=2 -> l=[1,2]     only for the row's second way; and a variable afterwards
    l=[] v=1 -> [1] @ 1 . []    this case also stands for a row of a table without code

A line that starts with "# " is a comment. Inputs have Python's syntax, with `~[1,2]` for a chain.
Other names and calls are C, from rows.h. Results are in the quoted format, where the space after a
comma may be left out. An array also sets `count`, and shows as a tuple.
"""

import ast
import json
import re
from dataclasses import dataclass

from tables import Mismatch

CONSTANTS = {"nil": "mini_nil()", "true": "mini_bool(true)", "false": "mini_bool(false)"}
CASE = re.compile(r"(?:(?P<way>\d): )?(?P<inputs>.*?) ?-> (?P<results>.+?)(?: @ (?P<shows>.+))?")


@dataclass(frozen=True)
class Case:
    """`inputs` are C expressions, and `results` the text expected of each variable."""

    line: int
    way: int | None
    inputs: dict[str, str]
    status: str
    results: dict[str, str]
    shows: str | None


def plain(node: ast.expr) -> str:
    match node:
        case ast.Constant(str(text)):
            return json.dumps(text, ensure_ascii=False)
        case ast.Constant(int(number)):
            return f"INT64_C({number})"
        case ast.UnaryOp(ast.USub(), operand):
            return f"-{plain(operand)}"
        case ast.Constant() | ast.Name():
            return ast.unparse(node)
    return value(node)


def array(nodes: list[ast.expr]) -> str:
    return f"(mini_value[]){{{', '.join(map(value, nodes))}}}" if nodes else "(mini_value *)NULL"


def value(node: ast.expr) -> str:
    match node:
        case ast.Constant(str()):
            return f"text({plain(node)})"
        case ast.Constant(number) | ast.UnaryOp(ast.USub(), ast.Constant(number)):
            return f"mini_{'int' if isinstance(number, int) else 'real'}({plain(node)})"
        case ast.Tuple(parts):
            return f"tuple_of({array(parts)}, {len(parts)})"
        case ast.List(parts):
            return f"mini_list_value(list_from({value(ast.Tuple(parts))}))"
        case ast.UnaryOp(ast.Invert(), items):
            return f"pairs_of({value(items)})"
        case ast.Name(name):
            return CONSTANTS.get(name, name)
        case ast.Call(ast.Name(name), arguments):
            return f"{name}({', '.join(map(plain, arguments))})"
    raise Mismatch(f"this is not a value: {ast.unparse(node)}")


def assignments(text: str) -> dict[str, str]:
    """What comes before the first name is given the name `result`."""
    first, *rest = re.split(r"(?:^| )(\w+)=", text)
    return ({"result": first} if first else {}) | dict(zip(rest[::2], rest[1::2], strict=True))


def inputs_of(text: str, forms: dict[str, str]) -> dict[str, str]:
    inputs = {}
    for name, source in assignments(text).items():
        match forms.get(name), ast.parse(source, mode="eval").body:
            case "numbers", node:
                inputs[name] = plain(node)
            case "lists", node:
                inputs[name] = f"mini_as_list({value(node)})"
            case "arrays", ast.List(parts):
                inputs |= {name: array(parts), "count": f"(size_t){len(parts)}"}
            case _, node:
                inputs[name] = value(node)
    return inputs


def case_of(line: str, number: int, forms: dict[str, str]) -> Case:
    if not (parts := CASE.fullmatch(line)):
        raise Mismatch(f"line {number} is not a case")
    status, results = "OK", parts["results"]
    if leading := re.match(r"(OK|NONE|ERR_[A-Z]+)\b ?", results):
        status, results = leading[1], results[leading.end() :]
    spaced = re.sub(r'("(?:\\.|[^"])*")|, ?', lambda found: found[1] or ", ", results)
    way, inputs = int(parts["way"]) if parts["way"] else None, inputs_of(parts["inputs"], forms)
    return Case(number, way, inputs, f"MINI_{status}", assignments(spaced), parts["shows"])


def cases_of(text: str) -> dict[str, list[Case]]:
    """By row. Headings with no line between them share the cases that follow."""
    forms: dict[str, str] = {}
    rows: dict[str, list[Case]] = {}
    cases: list[Case] = []
    follows_heading = False
    for number, line in enumerate(text.splitlines(), 1):
        if line.startswith("## "):
            if line[3:] in rows:
                raise Mismatch(f"line {number} repeats a heading")
            cases = rows[line[3:]] = cases if follows_heading else []
        elif declared := re.fullmatch(r"(numbers|lists|arrays): (.*)", line):
            forms |= dict.fromkeys(declared[2].split(), declared[1])
        elif line and not line.startswith("# "):
            if not rows:
                raise Mismatch(f"line {number} is under no heading")
            cases.append(case_of(line, number, forms))
        follows_heading = line.startswith("## ")
    return rows
