"""Hands a Python list to C code, and wraps a list that C code made.

The C is compiled here, so that the example is one file. Run it in a checkout, after `make`, with
MINILIST_LIBRARY and PYTHONPATH set as docs/python.md says.
"""

import ctypes
import subprocess
import tempfile
from pathlib import Path

from minilist import ZeroBasedList, abi

INCLUDE = Path(__file__).resolve().parent.parent / "include"
SOURCE = """
#include <minilist.h>

/* A new list of the running totals, or NULL if memory runs out. */
mini_list *running_totals(const mini_list *numbers) {
    mini_list *totals;
    int64_t total = 0;
    if (mini_list_new(&totals) != MINI_OK) return NULL;
    MINI_FOREACH(item, numbers) {
        total += mini_as_int(item);
        if (mini_list_put(totals, mini_int(total)) != MINI_OK) {
            mini_list_release(totals);
            return NULL;
        }
    }
    return totals;
}
"""


def load_c_code() -> ctypes.PyDLL:
    with tempfile.TemporaryDirectory() as folder:
        source, built = Path(folder, "totals.c"), Path(folder, "totals.so")
        source.write_text(SOURCE, encoding="utf-8")
        command = ["cc", "-shared", "-fPIC", f"-I{INCLUDE}", str(source), abi.LIBRARY_PATH]
        subprocess.run([*command, "-o", str(built)], check=True)
        # PyDLL keeps the GIL, so no Python thread changes the list during a call.
        return ctypes.PyDLL(str(built))


def main() -> None:
    running_totals = load_c_code().running_totals
    running_totals.argtypes, running_totals.restype = [abi.ListPointer], abi.ListPointer

    numbers = ZeroBasedList([1, 2, 3, 4])
    made = running_totals(abi.pointer(numbers))
    totals = abi.wrap(made)
    abi.lib.mini_list_release(made)
    print(numbers, "gives", totals)


if __name__ == "__main__":
    main()
