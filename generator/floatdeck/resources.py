"""Where the project's data folders are, in a checkout and in an install, and where it may cache."""

import os
from pathlib import Path


def data_folder(name: str) -> Path:
    """The folder `name`: beside the source root in a checkout, inside the package in a wheel."""
    package = Path(__file__).resolve().parent
    installed = package / name
    return installed if installed.is_dir() else package.parent.parent / name


def cache_folder() -> Path:
    home = os.path.expanduser("~/.cache")  # noqa: PTH111
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or home
    return Path(os.environ.get("FLOATDECK_CACHE") or Path(base, "floatdeck"))
