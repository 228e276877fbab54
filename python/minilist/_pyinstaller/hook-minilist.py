"""What PyInstaller cannot see: the library, and the modules that are imported by name."""

from pathlib import Path

import minilist
from minilist._library import PATH

binaries = [(PATH, "minilist")]
hiddenimports = [f"minilist.{path.stem}" for path in Path(minilist.__path__[0]).glob("*.py")]
hiddenimports.remove("minilist.__init__")
