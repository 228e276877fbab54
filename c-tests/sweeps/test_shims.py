"""Plants new exports, to show that none can stay out of the sweeps."""

import unittest

from header import parse
from shims import Unswept, table

OLD = "MINI_API mini_status mini_old(mini_list *list);\n"
EXPORTED = {"mini_old", "mini_new"}


class PlantedExports(unittest.TestCase):
    def test_one_with_familiar_parameters_joins_the_table(self):
        header = OLD + "MINI_API\nmini_status mini_new(mini_value items,\n    mini_list **out);\n"
        generated = table(parse(header), EXPORTED)
        self.assertIn("mini_new(a[0].value, a[1].pointer)", generated)
        self.assertIn('{"items", AS_ITEMS, 0, 0}, {"out", AS_OUT_LIST', generated)
        self.assertIn("export_count = 2;", generated)

    def test_one_with_an_unfamiliar_parameter_fails(self):
        for parameter in ("mini_heap *heap", "mini_value mystery", "int64_t width"):
            with self.assertRaisesRegex(Unswept, "mini_new: give"):
                table(parse(f"{OLD}MINI_API void mini_new({parameter});\n"), EXPORTED)

    def test_one_that_only_the_library_has_fails(self):
        with self.assertRaisesRegex(Unswept, "library: mini_new"):
            table(parse(OLD), EXPORTED)


if __name__ == "__main__":
    unittest.main()
