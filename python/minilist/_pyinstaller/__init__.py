"""PyInstaller finds this folder's hook through an entry point in `pyproject.toml`."""


def hook_folders() -> list[str]:
    return [*__path__]
