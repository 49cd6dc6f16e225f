"""Copies of the notebooks for editing."""

import pytest
from helpers import ROOT

from ggtlib.runner import copies, notebooks


def test_nothing_overwrites_an_edited_copy(tmp_path):
    mine = tmp_path / "notebooks"
    copies.copy_out(mine, ["01"])
    (edited,) = mine.glob("*.ipynb")
    edited.write_text("edited")
    assert edited.stem in copies.copy_out(mine, [])
    assert edited.read_text() == "edited"
    assert len(notebooks.find(mine)) == len(notebooks.find(ROOT / "notebooks"))
    with pytest.raises(ValueError, match="would write over"):
        copies.protect(tmp_path, ROOT / "notebooks")
