"""One file per rank and step. A step counts only once every rank has its file."""

import contextlib
import io
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._arrays import Array
from .._wording import argument
from ..files.atomic import write_atomic
from ..files.cache import digest
from ..files.certificates import described, is_variant
from ..learning.choices import Choice
from ..learning.settings import Settings
from ..learning.stream import Stream
from ..methods import Method
from ..network import Network

VERSION = 3  # 1 and 2 have other slots, and 1 lacks the arrays that the scores and the mean models need
CHOICES = "the cap, replay or seed"  # the part of a fingerprint that format 1 lacks
METHOD = "the method or step"
NO_CHOICES = "none"  # stands for its digest in a run with no cap and no replay

Fingerprint: TypeAlias = dict[str, str]  # a digest of each thing that must be the same to resume


def fingerprint(ranks: int, network: Network, settings: Settings, stream: Stream, choice: Choice) -> Fingerprint:
    """Stored checkpoints hold these keys and digests, so neither may change."""
    W = network.sparse.sorted_indices()
    problem = stream.problem
    made_choices = stream.cap is not None or choice.replay > 0
    return {
        "the number of ranks": digest(ranks),
        "the network": digest([list(map(str, network.labels)), W.indptr, W.indices, W.data]),
        "the data or loss": digest([settings.loss, problem.gamma, problem.features, problem.targets]),
        METHOD: digest(_description(choice.method)),
        "--no-regret": digest(not settings.regret),
        CHOICES: digest([stream.cap, choice.replay, settings.seed]) if made_choices else NO_CHOICES,
    }


def _description(method: Method) -> object:
    return [method.name, method.eta] if is_variant(method) else described(method)


class _Saved(NamedTuple):
    arrays: dict[str, Array]
    problem: Fingerprint


@dataclass(frozen=True)
class Checkpoints:
    """This rank's files. All ranks must call `save`, `latest` and `remove` together."""

    folder: Path
    rank: int
    share: Callable[[Any], list[Any]]  # waits for all ranks, and gives every rank's item

    def save(self, step: int, arrays: dict[str, Any], problem: Fingerprint) -> None:
        content = io.BytesIO()
        np.savez(content, about=json.dumps({"version": VERSION, "problem": problem}), **arrays)
        write_atomic(self.folder / f"rank{self.rank}-step{step}.npz", content.getvalue())
        self.share(None)  # the older files may go only when all ranks have the new one
        self.clear(keep=step)

    def latest(self, problem: Fingerprint) -> tuple[int, dict[str, Array]] | None:
        """The last step that all ranks reached, and this rank's arrays."""
        by_step = {step: self._arrays_for(problem, path) for step, path in self._files().items()}
        common = set.intersection(*self.share(set(by_step)))
        if not common:
            return None
        step = max(common)
        return step, by_step[step]

    def require_none(self) -> None:
        if self._files():
            raise ValueError(
                f"{self.folder}: holds an unfinished run; add {argument('resume', True)}, or delete the folder"
            )

    def made_no_choices(self) -> bool:
        """Whether the run to resume has no cap and no replay, like all of release 1.0."""
        return any(self._read(path).problem[CHOICES] == NO_CHOICES for path in self._files().values())

    def has_other_steps(self, problem: Fingerprint) -> bool:
        """Whether the run to resume has another method or other steps than this one."""
        return any(self._read(path).problem.get(METHOD) != problem[METHOD] for path in self._files().values())

    def clear(self, keep: int | None = None) -> None:
        """Delete this rank's files, but for those of the step `keep`."""
        for step, path in self._files().items():
            if step != keep:
                path.unlink()
        for partial in self.folder.glob(f".rank{self.rank}-step*.partial"):
            partial.unlink()

    def remove(self) -> None:
        """Delete all ranks' files, and the folder."""
        self.clear()
        self.share(None)  # no rank may still be listing the folder when it goes
        with contextlib.suppress(OSError):  # it holds other files, or is gone already
            self.folder.rmdir()

    def _files(self) -> dict[int, Path]:
        by_step = {}
        for path in self.folder.glob("*"):
            match = re.fullmatch(rf"rank{self.rank}-step(\d+)\.npz", path.name)
            if match:
                by_step[int(match[1])] = path
        return by_step

    def _read(self, path: Path) -> _Saved:
        try:
            with np.load(io.BytesIO(path.read_bytes()), allow_pickle=False) as archive:
                arrays = dict(archive)
            about = json.loads(arrays.pop("about").item())
            version = about["version"]
            problem = dict(about["problem"])
        except Exception as error:  # zipfile and numpy raise many unrelated classes
            raise ValueError(f"{path}: is damaged ({error}); delete {self.folder} to start again") from None
        if version not in range(1, VERSION + 1):
            raise ValueError(f"{path}: has checkpoint format {version}, and this ggtlib reads formats up to {VERSION}")
        problem.setdefault(CHOICES, NO_CHOICES)
        return _Saved(arrays, problem)

    def _arrays_for(self, problem: Fingerprint, path: Path) -> dict[str, Array]:
        saved = self._read(path)
        differing = [part for part in problem if saved.problem.get(part) != problem[part]]
        if differing:
            raise ValueError(f"{path}: is a checkpoint of another problem: it differs in {' and '.join(differing)}")
        return saved.arrays
