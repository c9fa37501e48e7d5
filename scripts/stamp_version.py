"""The build hook that writes floatdeck's version into a wheel or an sdist, which have no git history."""

import tempfile
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

STAMP = "floatdeck/built_version.txt"


class StampVersion(BuildHookInterface):
    def initialize(self, version, build_data):
        self.scratch = tempfile.TemporaryDirectory()
        # An editable install asks git at each run, and an unpacked sdist has its stamp already.
        if version == "editable" or Path(self.root, "generator", STAMP).is_file():
            return
        stamp = Path(self.scratch.name, "stamp")
        stamp.write_text(self.metadata.version + "\n", encoding="ascii")
        build_data["force_include"][str(stamp)] = (
            STAMP if self.target_name == "wheel" else f"generator/{STAMP}"
        )

    def finalize(self, version, build_data, artifact_path):
        self.scratch.cleanup()
