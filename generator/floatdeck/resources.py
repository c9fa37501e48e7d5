"""Where the project's data folders are, in a checkout and in an install."""

from pathlib import Path


def data_folder(name: str) -> Path:
    """The folder `name`: beside the source root in a checkout, inside the package in a wheel."""
    package = Path(__file__).resolve().parent
    installed = package / name
    return installed if installed.is_dir() else package.parent.parent / name
