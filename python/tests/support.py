"""What the tests share."""

import os
import subprocess
import sys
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
