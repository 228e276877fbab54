"""Each folder of the native module uses only those that are declared before it."""

import re
import unittest

from support import ROOT

SOURCE = ROOT / "python/native/src"


class Layers(unittest.TestCase):
    def test_no_folder_uses_a_later_one(self):
        layers = re.findall(r"^mod (\w+);", (SOURCE / "lib.rs").read_text(), re.MULTILINE)
        self.assertCountEqual(layers, [path.name for path in SOURCE.iterdir() if path.is_dir()])
        for height, layer in enumerate(layers):
            text = "".join(path.read_text() for path in (SOURCE / layer).glob("*.rs"))
            used = set(re.findall(r"(?:crate|super::super)::(\w+|\{)", text))
            self.assertLessEqual(used, set(layers[: height + 1]), layer)
