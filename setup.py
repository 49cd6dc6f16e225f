"""The one build step that pyproject.toml cannot state: carrying the notebooks and what they read in the package."""

import runpy
import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

ROOT = Path(__file__).resolve().parent
BUNDLED = [  # as in MANIFEST.in
    ("notebooks", "*.ipynb"),
    ("figures", "*.csv"),
    ("figures", "parameters.json"),
    ("study", "*.csv"),
    ("examples", "*.csv"),
]


def record_commit(folder: Path) -> None:
    """Leave the file COMMIT, since a built copy has no git to ask."""
    # Importing the package would need its dependencies, which a build does not have.
    module = runpy.run_path(str(ROOT / "ggtlib" / "runner" / "commit.py"))
    (folder / "COMMIT").write_text(module["commit"](ROOT), encoding="utf-8")


def copy_bundled_files(destination: Path) -> None:
    for folder, pattern in BUNDLED:
        for source in (ROOT / folder).rglob(pattern):
            if ".ipynb_checkpoints" in source.parts:
                continue
            target = destination / source.relative_to(ROOT)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)


class BuildWithBundledFiles(build_py):
    def run(self) -> None:
        super().run()
        if self.editable_mode:  # it reads the checkout
            return
        bundled = Path(self.build_lib, "ggtlib", "bundled")  # where ggtlib.files.folders.bundled looks
        shutil.rmtree(bundled, ignore_errors=True)
        copy_bundled_files(bundled)
        record_commit(bundled)


class SourceWithCommit(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        record_commit(Path(base_dir))


setup(cmdclass={"build_py": BuildWithBundledFiles, "sdist": SourceWithCommit})
