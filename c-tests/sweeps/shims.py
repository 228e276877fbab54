"""Prints the table of exports that the sweeps share: `shims.py LIBRARY`.

It fails if the library has an export that the table lacks, or a parameter has no role.
"""

import re
import subprocess
import sys

import header
from roles import is_optional, role_of

WRITABLE_HANDLES = {"mini_list *", "mini_node *", "mini_slice *", "mini_permutations *"}
# A result that is not a status is stored as one more output: its role, and its type.
RESULTS = {"mini_value": ("OUT_VALUE", "mini_value"), "mini_node *": ("OUT_NODE", "mini_node *")}


class Unswept(Exception):
    """An export that the sweeps would not call."""


def argument(c_type: str, position: int) -> str:
    if c_type.endswith("*"):
        return f"a[{position}].pointer"
    if c_type.endswith("_fn"):
        return f"({c_type})a[{position}].function"
    if c_type == "mini_value":
        return f"a[{position}].value"
    return f"a[{position}].real" if c_type == "double" else f"({c_type})a[{position}].number"


def describe(export: str, c_type: str, name: str) -> str:
    role = role_of(export, c_type, name)
    if role is None:
        raise Unswept(f"mini_{export}: give `{c_type} {name}` a role in roles.py")
    is_sized = c_type.endswith("*") and not re.match(r"(const )?void \*$", c_type)
    is_handle = re.search(r"mini_(list|node|slice|permutations|sorter|cursor|rng) \*$", c_type)
    size = f"sizeof({c_type[:-1].strip()})" if is_sized and not is_handle else "0"
    if c_type.endswith("void *") and role.endswith("PLAINS"):
        size = "sizeof(int64_t)"  # The sweeps name only number types of this size.
    optional = c_type.endswith(("*", "_fn")) and is_optional(export, name)
    return f'{{"{name}", AS_{role}, {size}, {int(optional)}}}'


def shim_and_row(function: header.Function) -> tuple[str, str]:
    export, result = function.name.removeprefix("mini_"), function.returns
    parameters = [(parameter.type, parameter.name) for parameter in function.parameters]
    described = [describe(export, c_type, name) for c_type, name in parameters]
    arguments = ", ".join(argument(c_type, at) for at, (c_type, _) in enumerate(parameters))
    call = f"mini_{export}({arguments})"
    has_status = result == "mini_status"
    if has_status:
        body = f"return {call};"
    elif result == "void":
        body = f"{call}; return MINI_OK;"
    else:
        role, stored = RESULTS.get(result, ("OUT_PLAIN", "bool"))
        body = f"*({stored} *)a[{len(parameters)}].pointer = {call}; return MINI_OK;"
        described.append(f'{{"result", AS_{role}, sizeof({stored}), 0}}')
    writes = has_status and parameters[0][0] in WRITABLE_HANDLES
    consumes = "release" in export or export == "collect"
    return (
        f"static mini_status call_{export}(const argument *a) {{ {body} }}",
        f'    {{"mini_{export}", call_{export}, {int(has_status)}, {int(writes)}, {int(consumes)}, '
        f"{len(described)}, {{{', '.join(described)}}}}},",
    )


def exported_names(library: str) -> set[str]:
    option = "-g" if sys.platform == "darwin" else "-D"
    symbols = subprocess.run(["nm", option, library], check=True, capture_output=True, text=True)
    return set(re.findall(r" T _?(mini_\w+)", symbols.stdout))


def table(declared: header.Header, exported: set[str]) -> str:
    unmatched = exported ^ declared.functions.keys()
    if unmatched:
        raise Unswept(f"not in both the header and the library: {', '.join(sorted(unmatched))}")
    generated = [shim_and_row(function) for function in declared.functions.values()]
    lines = [
        '#include "exports.h"',
        *(shim for shim, _ in generated),
        "const export_info exports[] = {",
        *(row for _, row in generated),
        "};",
        f"const size_t export_count = {len(generated)};",
    ]
    return "\n".join(lines)


if __name__ == "__main__":
    try:
        print(table(header.read(), exported_names(sys.argv[1])))
    except Unswept as problem:
        sys.exit(str(problem))
