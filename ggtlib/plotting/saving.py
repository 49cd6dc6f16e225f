"""Figures and their tables as files."""

import io
from pathlib import Path
from typing import Any

import matplotlib as mpl
import pandas as pd
from matplotlib.figure import Figure

from ..files.atomic import write_atomic, write_csv
from ..files.folders import folder_from


def render(figure: Figure, kind: str = "png", dpi: int = 200) -> bytes:
    content = io.BytesIO()
    # Without a date, the same figure gives the same bytes. Journals ask for TrueType fonts.
    with mpl.rc_context({"pdf.fonttype": 42}):
        figure.savefig(content, format=kind, dpi=dpi, metadata={"CreationDate": None} if kind == "pdf" else None)
    return content.getvalue()


def save_table(frame: pd.DataFrame, name: str, folder: str | Path = "") -> Path:
    path = folder_from(folder, "GGT_FIGURES_DIR", "runs/figures") / f"{name}.csv"
    return write_csv(path, list(frame.columns), frame.itertuples(index=False))


def publish(figure: Figure, frame: pd.DataFrame, name: str, folder: str | Path = "", simulated: bool = False) -> Any:
    """Write a figure as PDF and PNG beside the CSV that it was drawn from, and return it for display."""
    from IPython.display import Image

    if simulated:
        name += "_simulated"
        figure.suptitle("simulated data", color="#b2182b", fontweight="bold", fontsize=10)
    images = {kind: render(figure, kind) for kind in ("pdf", "png")}
    table = save_table(frame, name, folder)
    for kind, content in images.items():
        write_atomic(table.with_suffix(f".{kind}"), content)
    return Image(images["png"], width=round(125 * figure.get_figwidth()))  # type: ignore[no-untyped-call]
