"""No crate that the build needs asks for a newer Rust than the manual does."""

import json
import re
import subprocess
import unittest

import header


def numbers(version):
    return [*map(int, version.split(".")), 0][:3]


class RustVersion(unittest.TestCase):
    def test_the_locked_crates_allow_the_documented_version(self):
        page = (header.ROOT / "docs" / "install.md").read_text()
        documented = re.search(r"needs Rust ([\d.]+) or later", page)[1]
        command = "cargo metadata --locked --format-version 1 --filter-platform".split()
        host = subprocess.check_output(["rustc", "--print", "host-tuple"], text=True).strip()
        metadata = json.loads(subprocess.check_output([*command, host], cwd=header.ROOT))
        asked = {each["name"]: each["rust_version"] or "1.0" for each in metadata["packages"]}
        self.assertEqual(asked["minilist"], documented)
        too_new = {name for name in asked if numbers(asked[name]) > numbers(documented)}
        self.assertEqual(too_new, set())
