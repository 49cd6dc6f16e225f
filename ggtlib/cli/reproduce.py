"""`ggt reproduce`: make sure that the notebooks can run, and hand over to the runner."""

from argparse import Namespace
from importlib.util import find_spec

from ..runner.settings import Settings

# What the `notebooks` extra brings. Some are imported only by the kernels, where their lack would show late.
NOTEBOOK_MODULES = (
    "clarabel",
    "cvxpy",
    "filelock",
    "ipykernel",
    "ipywidgets",
    "jinja2",
    "joblib",
    "jupyter_client",
    "latex2mathml",
    "markdown_it",
    "mdit_py_plugins",
    "papermill",
    "pygments",
    "ucimlrepo",
)


def reproduce(options: Namespace) -> int:
    missing = [name for name in NOTEBOOK_MODULES if not find_spec(name)]
    if missing:
        raise ValueError(
            f"reproduce needs the `notebooks` extra (missing: {', '.join(missing)}). Install it as you did ggtlib: "
            'pip install ".[notebooks]" in a clone, "FILE.whl[notebooks]", or "ggtlib[notebooks] @ git+URL"'
        )
    from ..runner.reproduce import run  # it imports some of those modules

    settings = Settings(
        arguments=options.arguments,
        only=options.only,
        parameters=options.p,
        notebooks=options.notebooks,
        copy_notebooks=options.copy_notebooks,
        out=options.out,
        data=options.data,
        quick=options.quick,
        offline=options.offline,
        strict=options.strict,
        check=options.check,
        study=options.study,
    )
    return run(settings)
