"""Runs the programs in examples/, on good files and bad, and checks what they print."""

import codecs
import gzip
import json
import random
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WIDE_ENCODINGS = ("utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be")

class ExampleCase(unittest.TestCase):
    command = ()

    def setUp(self):
        folder = tempfile.TemporaryDirectory(dir=ROOT / "build")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def file(self, content, name="input"):
        path = self.folder / name
        path.write_bytes(content)
        return path

    def outcome(self, *arguments):
        command = [*self.command, *arguments]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, check=False)
        return done.returncode, done.stdout.decode(), done.stderr.decode()

    def assert_prints(self, expected, *arguments):
        self.assertEqual(self.outcome(*arguments), (0, expected, ""))

    def assert_rejects(self, path, cause):
        status, output, message = self.outcome(path)
        self.assertEqual((status, output, message.count("\n")), (1, "", 1), message)
        self.assertIn(str(path), message)
        self.assertIn(cause, message)

    def assert_fails_on_a_full_disk(self, *arguments):
        with open("/dev/full", "wb") as full:
            command = [*self.command, *arguments]
            done = subprocess.run(command, cwd=ROOT, stdout=full, stderr=subprocess.PIPE, text=True)
        self.assertEqual(done.returncode, 1)
        self.assertRegex(done.stderr, r"\A.*cannot write the output: No space left.*\n\Z")

    def assert_gives_usage(self, start):
        for option in ("--help", "-h"):
            status, output, message = self.outcome(option)
            self.assertEqual((status, output[: len(start)], message), (0, start, ""))

needs_full_device = unittest.skipUnless(sys.platform == "linux", "only Linux has /dev/full")

class Interpreter(ExampleCase):
    command = ("build/examples/interpreter",)

    def test_help(self):
        self.assert_gives_usage("usage: interpreter PROGRAM\nwords: ")

    @needs_full_device
    def test_full_disk(self):
        for argument in ("1", "1 from 100000 take", "--help"):
            self.assert_fails_on_a_full_disk(argument)

class Hello(ExampleCase):
    command = ("build/examples/hello",)

    def test_output(self):
        self.assert_prints("10 20 30 (the 10 is now at index 1)\n")

    @needs_full_device
    def test_full_disk(self):
        self.assert_fails_on_a_full_disk()

    def test_fits_the_readme(self):
        self.assertLessEqual(len((ROOT / "examples/hello.c").read_text().splitlines()), 25)

class BareCtypes(ExampleCase):
    command = (sys.executable, "examples/bare_ctypes.py")

    def test_output(self):
        self.assert_prints(
            "numbers: [1, 2, 3, 4, 5, 6]\nkept: [2, 4, 6]\nremoved: [1, 3, 5]\n"
            "the node of 5 went with it, to index 3\n"
        )

def lines_report(lines):
    longest, count = max(lines, key=len), len(lines)
    place = sorted(lines).index(longest) + 1
    return (
        f"lines: {count}\nlongest: {longest}\n"
        f"as loaded: the node is at {lines.index(longest) + 1} of {count}\n"
        f"sorted: the node is at {place} of {count}\nbfind: its text is at {place}\n"
        f"spliced out, from there on: the node is at 1 of {count - place + 1}\n"
        f"spliced back, at the front: the node is at 1 of {count}\n"
    )

class Lines(ExampleCase):
    command = ("build/examples/lines",)
    # The longest is first, where a byte-order mark would stick, and another has more bytes.
    lines = ("crème brûlée", "pear", "", "яблочный", "apple", "crème brûlée", "fig")
    text = "\n".join(lines) + "\n"

    def test_help(self):
        self.assert_gives_usage("usage: lines [FILE]\n")

    def test_wrong_arguments(self):
        usage = self.outcome("--help")[1]
        self.assertEqual(self.outcome("--version"), (1, "", usage))
        self.assertEqual(self.outcome("LICENSE", "LICENSE"), (1, "", usage))

    @needs_full_device
    def test_full_disk(self):
        for argument in ("LICENSE", self.file(b"a" * 100_000), "--help"):
            self.assert_fails_on_a_full_disk(argument)

    def test_default_file(self):
        self.assert_prints(lines_report((ROOT / "LICENSE").read_text().splitlines()))

    def test_line_endings_and_byte_order_mark(self):
        for mark in (b"", codecs.BOM_UTF8):
            for ending in ("\n", "\r\n", "\r"):
                for last in (ending, ""):
                    with self.subTest(mark=mark, ending=ending, last=last):
                        content = mark + (ending.join(self.lines) + last).encode()
                        self.assert_prints(lines_report(self.lines), self.file(content))

    def test_empty_file(self):
        self.assert_prints("lines: 0\n", self.file(b""))
        self.assert_prints("lines: 0\n", self.file(codecs.BOM_UTF8))

    def test_one_blank_line(self):
        self.assert_prints(lines_report([""]), self.file(b"\r\n"))

    def test_many_lines_and_a_long_one(self):
        lines = [str(number * 7919 % 50_000) for number in range(50_000)]
        lines.insert(12_345, "5" * 100_000)
        self.assert_prints(lines_report(lines), self.file("\n".join(lines).encode()))

    def test_missing_file_and_folder(self):
        self.assert_rejects(self.folder / "missing", "No such file")
        self.assert_rejects(self.folder, "Is a directory")

    def test_other_encodings_are_rejected(self):
        for encoding in WIDE_ENCODINGS:
            with self.subTest(encoding):
                self.assert_rejects(self.file(self.text.encode(encoding)), "UTF-16")
        self.assert_rejects(self.file("crème\n".encode("cp1252")), "not UTF-8 at byte offset 2")

def trace(*patches, start="", end=""):
    transactions = [{"patches": list(patches[:2])}, {"patches": list(patches[2:])}]
    content = {"startContent": start, "endContent": end, "txns": transactions}
    return json.dumps(content, ensure_ascii=False)

class ReplayTrace(ExampleCase):
    command = (sys.executable, "examples/replay_trace.py")
    # The emoji is one code point, two UTF-16 units and four bytes.
    good = trace([0, 0, "🙂 "], [7, 0, " wrld"], [9, 0, "o"], [2, 2, "Hé"], [12, 1, ""],
                 start="hello", end="🙂 Héllo worl")  # fmt: skip
    report = "5 patches gave 12 characters, the same as endContent\n"

    def test_plain_and_gzipped(self):
        self.assert_prints(self.report, self.file(self.good.encode(), "trace.json"))
        self.assert_prints(self.report, self.file(gzip.compress(self.good.encode()), "t.json.gz"))

    def test_unicode_encodings(self):
        for encoding in ("utf-8-sig", *WIDE_ENCODINGS):
            with self.subTest(encoding):
                self.assert_prints(self.report, self.file(self.good.encode(encoding)))

    def test_bad_traces(self):
        for content, cause in (
            (trace([0, 0, "abc"], end="abd"), "differs from endContent at position 2"),
            (trace([0, 0, "a"], [2, 0, "b"]), 'patch 2, [2, 0, "b"]: index 3 is outside'),
            (trace([0, 1, ""]), "count 1 is more than"),
            (trace([-1, 0, "a"], end="a"), "transaction 1 has [-1, 0"),
            (trace([2**64, 0, "a"], end="a"), "not [position, deleted, text]"),
            (trace([0, 0]), "not [position, deleted, text]"),
            ('{"endContent": "", "txns": [{}]}', 'no "patches"'),
            ("[]", '"txns"'),
            ("", "not JSON"),
        ):
            with self.subTest(content):
                self.assert_rejects(self.file(content.encode()), cause)

    def test_unreadable_files(self):
        self.assert_rejects(self.folder / "missing", "No such file")
        self.assert_rejects(self.file(gzip.compress(self.good.encode())[:-20]), "damaged gzip")
        self.assert_rejects(self.file(trace(start="é", end="é").encode("cp1252")), "as UTF-8")

def place_after(head):
    """The byte offset, the UTF-16 offset and the language server's position."""
    lines = re.split("\r\n|\r|\n", head)
    units, character = (len(part.encode("utf-16-le")) // 2 for part in (head, lines[-1]))
    return len(head.encode()), units, f"{len(lines) - 1}:{character}"

class Editor(ExampleCase):
    command = ("build/examples/editor",)

    def assert_fails(self, cause, *arguments):
        status, _, message = self.outcome(*arguments)
        self.assertEqual((status, message.count("\n")), (1, 1), message)
        self.assertIn(cause, message)

    def assert_diffs_match(self, path, edits_in_a_step, steps):
        """Returns how many of the diffs were exactly the edits."""
        command = ["build/examples/check_undo", path, str(edits_in_a_step)]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
        self.assertEqual((done.returncode, done.stderr), (0, ""))
        self.assertRegex(done.stdout, f"^{steps} undos: ")
        return int(done.stdout.split()[2])

    def test_help(self):
        self.assert_gives_usage("usage: editor FILE [BYTE | uUNIT | LINE:CHARACTER]...\n")
        self.assertEqual(self.outcome()[0], 1)

    @needs_full_device
    def test_full_disk(self):
        self.assert_fails_on_a_full_disk("LICENSE")
        self.assert_fails("No space left", "--replay", "build/examples/licence.trace", "/dev/full")

    def test_every_place_in_each_form(self):
        for text in ("", "\n", "one\ntwo", "one\r\n\r\ntwo\r", "é\n\0\r\r€🙂a\n\r\U0010ffff"):
            ends = [end for end in range(len(text) + 1) if text[end - 1 : end + 1] != "\r\n"]
            places = [place_after(text[:end]) for end in ends]
            size, units, last = places[-1]
            lines = int(last.split(":")[0]) + 1
            expected = f"lines: {lines}, bytes: {size}, UTF-16 units: {units}\n"
            expected += "".join("byte {} is unit {}, at {}\n".format(*place) for place in places)
            for mark in (b"", codecs.BOM_UTF8):
                for form in ("{0}", "u{1}", "{2}"):
                    wanted = [form.format(*place) for place in places]
                    self.assert_prints(expected, self.file(mark + text.encode()), *wanted)

    def test_a_character_past_the_end_of_a_line_means_that_end(self):
        output = self.outcome(self.file("é\r\ntwo".encode()), "0:2", "1:" + "9" * 30)[1]
        self.assertIn("byte 2 is unit 1, at 0:1\nbyte 7 is unit 6, at 1:3\n", output)

    def test_places_that_do_not_exist(self):
        path = self.file("é🙂\r\ntwo".encode())
        for cause, places in {
            "outside": ("12", "u9", "-1", "u-1", "2:0", "-1:0", "0:-1", "9" * 30),
            "inside a character": ("1", "3", "4", "5", "u2", "0:2"),
            "inside a line's end": ("7", "u4"),
            "neither an offset nor": ("x", "1:", "1:1x", "", "u", "u1:1", "1:u1"),
        }.items():
            for place in places:
                self.assert_fails(cause, path, place)

    def test_invalid_utf8(self):
        cut_short, overlong, surrogate = b"\xf0\x9f", b"\xc0\x80", b"\xed\xa0\x80"
        for wrong in (b"\xe9\n", b"\x80", b"\xf4\x90\x80\x80", cut_short, overlong, surrogate):
            self.assert_rejects(self.file(b"one\n" + wrong), "not UTF-8 at byte offset 4")

    def test_unreadable_files(self):
        self.assert_rejects(self.folder / "missing", "No such file")
        self.assert_rejects(self.folder, "Is a directory")
        for encoding in ("utf-16", "utf-32"):
            self.assert_rejects(self.file("one\n".encode(encoding)), "UTF-16")

    def test_a_converted_trace(self):
        rng, text, patches, halfway = random.Random(1), "", [], None
        for _ in range(3000):
            at = rng.randint(0, len(text))
            deleted = min(len(text) - at, rng.choice([0, 0, 0, 1, 9]))
            added = "".join(rng.choices(["a", "é", "🙂", "\n", "\r\n"], k=rng.randrange(7)))
            text = text[:at] + added + text[at + deleted :]
            patches.append([at, deleted, added])
            halfway = text if len(patches) == 1500 else halfway
        source, converted = self.file(trace(*patches, end=text).encode()), self.folder / "trace"
        command = [*ReplayTrace.command, source, "--convert", converted]
        subprocess.run(command, cwd=ROOT, check=True, capture_output=True)
        status, output, message = self.outcome("--replay", converted, self.folder / "saved")
        self.assertEqual((status, message), (0, ""))
        self.assertIn(f"3001 edits gave the expected {len(text.encode())} bytes\n", output)
        self.assertRegex(output, "undid 188 steps to the empty text, and redid them\n")
        self.assertEqual((self.folder / "saved").read_bytes(), halfway.encode())
        self.assert_diffs_match(converted, 1, 3001)
        self.assert_diffs_match(converted, 16, 188)

    def test_diffs_of_scattered_edits_in_a_long_text(self):
        rng, text = random.Random(2), b"".join(b"line %d\n" % number for number in range(2000))
        records = [b"0 0 %d\n%b\n" % (len(text), text)]
        for number in range(399):
            at, deleted = rng.randrange(len(text) - 30), rng.choice([0, 1, 30])
            added = rng.choice([b"<%d>", b"<%d>\n(%d)"]).replace(b"%d", b"%d" % number)
            text = text[:at] + added + text[at + deleted :]
            records.append(b"%d %d %d\n%b\n" % (at, deleted, len(added), added))
        path = self.file(b"%bend %d\n%b\n" % (b"".join(records), len(text), text))
        self.assertEqual(self.assert_diffs_match(path, 4, 100), 100)

    def test_the_mark_follows_its_line(self):
        edits = b"0 0 4\na\nb\n\n" * 2 + b"0 0 2\nx\n\nend 10\nx\na\nb\na\nb\n\n"
        self.assertIn("the mark is on line 3\n", self.outcome("--replay", self.file(edits))[1])

    def test_the_mark_stays_on_an_edited_line_and_leaves_a_deleted_one(self):
        start = b"0 0 8\na\nb\nc\nd\n\n"  # The mark is then put on the c.
        edited, deleted = b"4 1 1\nx\nend 8\na\nb\nx\nd\n\n", b"2 4 0\n\nend 4\na\nd\n\n"
        for rest, line in ((edited, 2), (deleted, 1)):
            output = self.outcome("--replay", self.file(start + rest))[1]
            self.assertIn(f"the mark is on line {line}\n", output)

    def test_bad_traces(self):
        for content, cause in (
            (b"", "no `end`"),
            (b"0 0 1\na\n", "no `end`"),
            (b"0 0 5\na\n", "cut short"),
            (b"0 0 1\r\na\r\nend 1\r\na\r\n", "not a trace"),
            (b"{}", "not a trace"),
            (b"1 0 0\n\nend 0\n\n", "outside"),
            (b"0 0 1\na\n0 2 0\n\nend 0\n\n", "outside"),
            (b"0 0 1\n\xe9\nend 1\n\xe9\n", "edit 1: its text is not UTF-8"),
            ("0 0 2\né\n0 1 0\n\nend 0\n\n".encode(), "edit 2: it is inside a character"),
            (b"0 0 1\na\nend 1\nb\n", "differs"),
        ):
            self.assert_fails(cause, "--replay", self.file(content))

if __name__ == "__main__":
    unittest.main()
