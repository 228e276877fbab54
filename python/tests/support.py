"""What the tests share."""

import contextlib
import os
import shlex
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


class Thing:
    """An object that can be weakly referenced, and has no order."""


def run_script(source, python=sys.executable, **environment):
    """Runs source in a new interpreter. The time limit only turns a hang into a failure."""
    return subprocess.run(
        [python, "-X", "dev", "-c", textwrap.dedent(source)],
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )


def outcome(function, *arguments):
    """What a call returns, or the type of what it raises."""
    try:
        return function(*arguments)
    except Exception as error:  # noqa: BLE001
        return type(error)


@contextlib.contextmanager
def compiled(source, *options):
    """The path of a shared library that is made from some C."""
    with tempfile.TemporaryDirectory(dir=ROOT / "build") as folder:
        compiler, library = shlex.split(os.environ.get("CC", "cc")), f"{folder}/compiled.so"
        command = [*compiler, "-shared", "-fPIC", "-o", library, "-xc", "-", "-xnone", *options]
        subprocess.run(command, input=source, text=True, check=True)
        yield library
