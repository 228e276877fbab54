"""Every class, method and argument of release 1.0.0 is still there."""

import inspect
import operator
import unittest
from pathlib import Path

import minilist


def parameters(method):
    """As the record spells them, without `self`."""
    listed = [each for each in inspect.signature(method).parameters.values() if each.name != "self"]
    return str(inspect.Signature(listed)).replace("Ellipsis", "...")


class Released(unittest.TestCase):
    def test_every_name_and_signature(self):
        record = Path(__file__).with_name("released_api.txt").read_text(encoding="utf-8")
        lines = record.splitlines()[1:]
        self.assertGreater(len(lines), 200)
        for line in lines:
            with self.subTest(line):
                name, bracket, rest = line.partition("(")
                member = operator.attrgetter(name)(minilist)
                if bracket:
                    self.assertEqual(parameters(member), bracket + rest)
