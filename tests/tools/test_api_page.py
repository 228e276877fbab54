"""The API reference leaves nothing out, and refuses an export that is not described."""

import re
import unittest

import api_page
import header


def omissions(comment):
    return list(api_page.omissions(header.parse(f"{comment}MINI_API void mini_new(void);\n")))


class Reference(unittest.TestCase):
    def test_has_every_public_name(self):
        code = header.bare(header.HEADER.read_text())
        names = set(re.findall(r"\b(?:mini|MINI)_\w*[^\W_]\b", code))
        shown = set(re.findall(r"\w+", api_page.render(header.read())))
        self.assertEqual(names - shown, {"MINI_API"})

    def test_an_export_needs_a_description_and_a_cost(self):
        self.assertEqual(omissions("// Does it.\n// Cost: O(1).\n"), [])
        self.assertRegex("".join(omissions("// Does it.\n")), "^mini_new has no line .*Cost")
        self.assertRegex("".join(omissions("// Cost: O(1).\n")), "^mini_new has no comment")
        self.assertEqual(len(omissions("// Another's.\n// Cost: O(1).\n\n")), 2)

    def test_c_that_the_parser_does_not_know_is_refused(self):
        with self.assertRaisesRegex(ValueError, "extern int mini_count"):
            header.parse("extern int mini_count;\n")
