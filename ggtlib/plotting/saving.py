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
    """Write `name`.csv in `folder`, or else in GGT_FIGURES_DIR, or else in runs/figures."""
    path = folder_from(folder, "GGT_FIGURES_DIR", "runs/figures") / f"{name}.csv"
    return write_csv(path, list(frame.columns), frame.itertuples(index=False))


def publish(figure: Figure, frame: pd.DataFrame, name: str, folder: str | Path = "", simulated: bool = False) -> object:
    """Write a figure as PDF and PNG beside the CSV that it was drawn from, and return it for display."""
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
