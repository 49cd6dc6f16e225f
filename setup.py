"""The one build step that pyproject.toml cannot state: carrying the notebooks and what they read in the package."""

import runpy
import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

ROOT = Path(__file__).resolve().parent
BUNDLED = {"notebooks": "*.ipynb", "figures": "*.csv", "study": "*.csv", "examples": "*.csv"}  # as in MANIFEST.in


def record_commit(folder: Path) -> None:
    commit = runpy.run_path(str(ROOT / "ggtlib" / "runner" / "commit.py"))["commit"]
    (folder / "COMMIT").write_text(commit(ROOT), encoding="utf-8")


class Build(build_py):
    def run(self) -> None:
        super().run()
        if self.editable_mode:  # it reads the checkout
            return
        bundled = Path(self.build_lib, "ggtlib", "bundled")
        shutil.rmtree(bundled, ignore_errors=True)
        for folder, pattern in BUNDLED.items():
            for source in (ROOT / folder).rglob(pattern):
                if ".ipynb_checkpoints" not in source.parts:
                    target = bundled / source.relative_to(ROOT)
                    target.parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(source, target)
        record_commit(bundled)


class Source(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        record_commit(Path(base_dir))


setup(cmdclass={"build_py": Build, "sdist": Source})
