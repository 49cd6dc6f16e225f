"""What one run of `ggt reproduce` is asked to do."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# What limits the threads of OpenMP, OpenBLAS, MKL and Apple's Accelerate.
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


@dataclass(frozen=True)
class Settings:
    """The flags, which docs/evaluators.md describes."""

    arguments: Sequence[str] = ()  # the command line as typed, for the report
    only: Sequence[str] = ()
    parameters: Sequence[Sequence[str]] = ()  # each -p NAME VALUE, as a pair of texts
    notebooks: Path | None = None
    copy_notebooks: Path | None = None
    out: Path | None = None
    data: str | None = None
    quick: bool = False
    offline: bool = False
    strict: bool = False
    check: bool = False
    study: bool = False

    def __post_init__(self) -> None:
        for_a_run = [
            self.parameters,
            self.notebooks,
            self.out,
            self.data,
            self.quick,
            self.strict,
            self.check,
            self.study,
        ]
        if self.copy_notebooks and any(for_a_run):
            raise ValueError("--copy-notebooks only copies; run the copies afterwards with --notebooks")
        if self.quick and (self.check or self.study):
            raise ValueError("--check and --study belong to the full run, so they cannot go with --quick")

    @property
    def takes_all_notebooks(self) -> bool:
        """Whether the run is of the committed notebooks, with none picked out."""
        return not (self.only or self.notebooks)

    @property
    def is_default_run(self) -> bool:
        """Whether this is the run that makes the committed files."""
        return self.takes_all_notebooks and not (self.quick or self.parameters or self.out or self.check)
