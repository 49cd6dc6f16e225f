"""One file per rank and step. A step counts only once every rank has its file."""

import io
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .._arrays import Array
from ..files.atomic import write_atomic

VERSION = 2  # 1 lacks the arrays that the scores and the mean models need
CHOICES, NO_CHOICES = "the cap, replay or seed", "none"  # a part of the problem, and its digest in format 1
Share = Callable[[Any], list[Any]]


@dataclass(frozen=True)
class Checkpoints:
    folder: Path
    rank: int
    problem: dict[str, str]  # a digest of each thing that must be the same to resume

    def _files(self) -> dict[int, Path]:
        found = ((re.fullmatch(rf"rank{self.rank}-step(\d+)\.npz", path.name), path) for path in self.folder.glob("*"))
        return {int(match[1]): path for match, path in found if match}

    def save(self, step: int, arrays: dict[str, Any], share: Share) -> None:
        content = io.BytesIO()
        np.savez(content, about=json.dumps({"version": VERSION, "problem": self.problem}), **arrays)
        write_atomic(self.folder / f"rank{self.rank}-step{step}.npz", content.getvalue())
        share(None)  # the older files may go only when all ranks have the new one
        self.clear(keep=step)

    def clear(self, keep: int | None = None) -> None:
        for step, path in self._files().items():
            if step != keep:
                path.unlink()
        for partial in self.folder.glob(f".rank{self.rank}-step*.partial"):
            partial.unlink()

    def plain(self) -> bool:
        """Whether the run to resume has no cap and no replay, like all of release 1.0."""
        return any(self._read(path)[1].get(CHOICES, NO_CHOICES) == NO_CHOICES for path in self._files().values())

    def _read(self, path: Path) -> tuple[dict[str, Array], dict[str, str]]:
        try:
            with np.load(io.BytesIO(path.read_bytes()), allow_pickle=False) as archive:
                arrays = dict(archive)
            about = json.loads(arrays.pop("about").item())
            version, problem = about["version"], dict(about["problem"])
        except Exception as error:  # zipfile and numpy raise many unrelated classes
            raise ValueError(f"{path}: is damaged ({error}); delete {self.folder} to start again") from None
        if version not in (1, VERSION):
            raise ValueError(f"{path}: has checkpoint format {version}, and this ggtlib reads formats up to {VERSION}")
        return arrays, problem

    def _fitting(self, path: Path) -> dict[str, Array]:
        arrays, problem = self._read(path)
        if others := [part for part, digest in self.problem.items() if problem.get(part, NO_CHOICES) != digest]:
            raise ValueError(f"{path}: is a checkpoint of another problem: it differs in {' and '.join(others)}")
        return arrays

    def latest(self, resume: bool, share: Share) -> tuple[int, dict[str, Array]]:
        """The last step that all ranks reached, and this rank's arrays; (0, {}) if there is none."""
        if not resume and self._files():
            raise ValueError(f"{self.folder}: holds an unfinished run; add --resume, or delete the folder")
        saved = {step: self._fitting(path) for step, path in self._files().items()}
        step = max(set.intersection(*map(set, share(list(saved)))), default=0)
        return step, saved.get(step, {})
