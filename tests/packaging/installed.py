"""Test cases in a clean folder outside the checkout, with the install page's host."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import binary
import header
import pages

VERSION = header.read().constants["MINI_VERSION"].value
if binary.IS_MACOS:
    SHARED, SONAME = "libminilist.dylib", "libminilist.1.dylib"
    VERSIONED, LIBRARY_PATH = f"libminilist.{VERSION}.dylib", "DYLD_LIBRARY_PATH"
else:
    SHARED, SONAME = "libminilist.so", "libminilist.so.1"
    VERSIONED, LIBRARY_PATH = f"libminilist.so.{VERSION}", "LD_LIBRARY_PATH"

# Any of these could send a test's files to a real prefix, or find a library that is not the test's.
NOT_INHERITED = {"MAKEFLAGS", "DESTDIR", "PREFIX", "LIBDIR", "INCLUDEDIR", LIBRARY_PATH}
BLOCKS = pages.read(header.ROOT / "docs" / "install.md").blocks


def documented(text):
    """The install page's one block that has this text."""
    (block,) = (block for block in BLOCKS if text in block.code)
    return block


class Host(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name).resolve()
        self.env = {name: os.environ[name] for name in os.environ.keys() - NOT_INHERITED}
        (self.folder / "host.c").write_text(documented("int main").code)

    def copy_checkout(self, to):
        listing = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
        for name in subprocess.check_output(listing, cwd=header.ROOT, text=True).split("\0"):
            if (header.ROOT / name).is_file():
                (to / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(header.ROOT / name, to / name)

    def attempt(self, command, **env):
        return subprocess.run(
            ["sh", "-ec", command] if isinstance(command, str) else command,
            cwd=self.folder,
            env={**self.env, **env},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def shell(self, command, **env):
        result = self.attempt(command, **env)
        self.assertEqual(result.returncode, 0, f"{command}\n{result.stdout}")
        return result.stdout

    def check_host(self, host="host", *, is_shared, libraries=None):
        env = {LIBRARY_PATH: str(libraries)} if libraries else {}
        self.assertEqual(self.shell([self.folder / host], **env), documented("int main").output)
        ours = {name for name in binary.needed(self.folder / host) if "minilist" in name}
        self.assertEqual(ours, {SONAME} if is_shared else set())


class Installed(Host):
    """The folder also has a fresh installation."""

    def setUp(self):
        super().setUp()
        self.use_prefix(self.folder / "prefix")
        self.make("install")

    def use_prefix(self, prefix):
        self.prefix = prefix
        self.env["PREFIX"] = str(prefix)

    def move_prefix(self):
        self.use_prefix(self.prefix.rename(self.folder / "moved"))

    def make(self, target, **variables):
        settings = [f"{name}={value}" for name, value in variables.items()]
        return self.shell(["make", "-s", "-C", header.ROOT, target, *settings])

    def check_host_follows_library(self, host="host"):
        """The host needs only the file that has the SONAME, wherever that is."""
        elsewhere = self.folder / "elsewhere"
        elsewhere.mkdir()
        (self.prefix / "lib" / VERSIONED).rename(elsewhere / SONAME)
        self.check_host(host, is_shared=True, libraries=elsewhere)
