"""cffi and LuaJIT, with only the installed minilist_ffi.h and library."""

import sys
from pathlib import Path

import cffi
import header
import pages
from installed import SHARED, Installed

API = header.read()
SAMPLES = {block.language: block for block in pages.read(header.ROOT / "docs" / "ffi.md").blocks}
CONSTANTS = {name: constant.value for name, constant in API.constants.items()}
for wide in ("MINI_MAX_LENGTH", "MINI_MAX_WEIGHT"):
    CONSTANTS[f"{wide}_LOG2"] = CONSTANTS.pop(wide).bit_length() - 1
del CONSTANTS["MINI_VERSION"]
STRUCTS = [name for name in API.structs if not name.endswith("_")]


class Ffi(Installed):
    def declarations(self):
        return (self.prefix / "include" / "minilist_ffi.h").read_text()

    def sizes_in_c(self):
        prints = "".join(f'printf("%zu\\n", sizeof({name}));' for name in STRUCTS)
        source = f"#include <minilist.h>\n#include <stdio.h>\nint main(void) {{ {prints} }}"
        (self.folder / "sizes.c").write_text(source)
        return list(map(int, self.shell("cc -Iprefix/include sizes.c && ./a.out").split()))

    def lua(self, code):
        """What the code prints, when it follows the page's sample."""
        (self.folder / "host.lua").write_text(SAMPLES["lua"].code + code)
        printed = self.shell("luajit host.lua")
        self.assertTrue(printed.startswith(SAMPLES["lua"].output), printed)
        return printed.removeprefix(SAMPLES["lua"].output)

    def test_has_no_preprocessor_line_or_inline_body(self):
        self.assertNotRegex(self.declarations(), r"#|static|\)\s*{")

    def test_cffi_has_every_name(self):
        ffi = cffi.FFI()
        ffi.cdef(self.declarations())
        library = ffi.dlopen(str(self.prefix / "lib" / SHARED))
        self.assertEqual(set(dir(library)), {*API.functions, *CONSTANTS})
        for name, function in API.functions.items():
            self.assertEqual(ffi.typeof(getattr(library, name)), ffi.typeof(function.pointer_type))
        self.assertEqual({name: getattr(library, name) for name in CONSTANTS}, CONSTANTS)
        self.assertEqual([ffi.sizeof(name) for name in STRUCTS], self.sizes_in_c())

    def test_cffi_runs_the_sample(self):
        sample = SAMPLES["python"]
        self.assertEqual(self.shell([sys.executable, "-c", sample.code]), sample.output)

    def test_luajit_has_every_name(self):
        lines = [
            *(f"assert(C.{name} ~= nil)" for name in API.functions),
            *(f"ffi.typeof('{name}')" for name in (*API.callbacks, *API.handles, *API.aliases)),
            *(f"print(C.{name})" for name in CONSTANTS),
            *(f"print(ffi.sizeof('{name}'))" for name in STRUCTS),
        ]
        printed = list(map(int, self.lua("\n".join(lines)).split()))
        self.assertEqual(printed, [*CONSTANTS.values(), *self.sizes_in_c()])

    def test_luajit_supplies_each_callback_by_pointer(self):
        self.assertEqual(self.lua(Path(__file__).with_name("callbacks.lua").read_text()), "done\n")
