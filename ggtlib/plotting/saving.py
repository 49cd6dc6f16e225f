"""Figures and their tables as files."""

import io
from pathlib import Path

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from ..files.atomic import write_atomic, write_csv
from ..files.folders import folder_from

TRUETYPE = 42  # matplotlib's code for the kind of font that journals ask for
PIXELS_PER_INCH = 125  # as a notebook shows a figure; the file has more


def render(figure: Figure, kind: str = "png", dpi: int = 200) -> bytes:
    """The bytes of a figure's file. They hold no date, so the same figure gives the same bytes."""
    metadata = {"CreationDate": None} if kind == "pdf" else None
    content = io.BytesIO()
    with mpl.rc_context({"pdf.fonttype": TRUETYPE}):
        figure.savefig(content, format=kind, dpi=dpi, metadata=metadata)
    return content.getvalue()


def save_table(frame: pd.DataFrame, name: str, folder: str | Path = "") -> Path:
    """Write a table as `name`.csv.

    Parameters
    ----------
    frame : DataFrame
        Its index is not written.
    name : str
        Of the file, without a suffix.
    folder : str or Path, optional
        By default the one that GGT_FIGURES_DIR names, or else runs/figures.

    Returns
    -------
    Path
        The file.

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> import pandas as pd
    >>> with TemporaryDirectory() as folder:
    ...     ggt.plotting.save_table(pd.DataFrame({"k": [1]}), "steps", folder).name
    'steps.csv'
    """
    path = folder_from(folder, "GGT_FIGURES_DIR", "runs/figures") / f"{name}.csv"
    return write_csv(path, list(frame.columns), frame.itertuples(index=False))


def publish(figure: Figure, frame: pd.DataFrame, name: str, folder: str | Path = "", simulated: bool = False) -> object:
    """Write a figure as PDF and PNG beside the CSV that it was drawn from, and return it for display.

    Parameters
    ----------
    figure : Figure
        What is drawn.
    frame : DataFrame
        Its numbers.
    name : str
        Of the three files, without a suffix.
    folder : str or Path, optional
        By default the one that GGT_FIGURES_DIR names, or else runs/figures.
    simulated : bool, default False
        Whether to mark the figure and the names of its files as showing simulated data.

    Returns
    -------
    IPython.display.Image

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> import pandas as pd
    >>> from matplotlib.figure import Figure
    >>> with TemporaryDirectory() as folder:
    ...     image = ggt.plotting.publish(Figure(), pd.DataFrame({"k": [1]}), "mine", folder)
    ...     sorted(path.name for path in Path(folder).iterdir())
    ['mine.csv', 'mine.pdf', 'mine.png']
    """
    from IPython.display import Image

    if simulated:
        name += "_simulated"
        figure.suptitle("simulated data", color="#b2182b", fontweight="bold", fontsize=10)
    pdf = render(figure, "pdf")
    png = render(figure, "png")
    table = save_table(frame, name, folder)
    write_atomic(table.with_suffix(".pdf"), pdf)
    write_atomic(table.with_suffix(".png"), png)
    return Image(png, width=round(PIXELS_PER_INCH * figure.get_figwidth()))  # type: ignore[no-untyped-call]
