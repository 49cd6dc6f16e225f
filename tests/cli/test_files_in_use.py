"""Windows refuses to replace or rename a file that Excel has open."""

from pathlib import Path

import pytest
from helpers.flags import run_on

from ggtlib.files.atomic import write_atomic


@pytest.fixture
def open_in_excel(monkeypatch):
    """The names of the files that are treated so."""
    names = set()
    replace = Path.replace

    def replace_as_on_windows(source, target):
        if names & {source.name, Path(target).name}:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_as_on_windows)
    return names


def test_the_cause_is_named_and_both_contents_are_kept(tmp_path, open_in_excel):
    table = write_atomic(tmp_path / "a.csv", "old")
    open_in_excel.add("a.csv")
    with pytest.raises(PermissionError, match="open in another program, such as Excel") as refusal:
        write_atomic(table, "new")
    (kept,) = set(tmp_path.iterdir()) - {table}
    assert kept.name in str(refusal.value)
    assert (table.read_text(), kept.read_text()) == ("old", "new")


def test_a_run_writes_its_other_files(call, data, tmp_path, open_in_excel):
    out = tmp_path / "out"
    assert call(*run_on(), "--method", "d-gt", "--eta", 0.01)[0] == 0
    before = {name: (out / name).read_bytes() for name in ("regret.csv", "models.csv", "run.json")}
    open_in_excel.add("regret.csv")

    code, _, err = call(*run_on(), "--method", "d-gt", "--eta", 0.02)
    assert code == 2
    assert "regret.csv: it is probably open in another program" in err
    assert [name for name in before if (out / name).read_bytes() != before[name]] == ["models.csv", "run.json"]

    code, _, err = call(*run_on(), "--method", "d-gt", "--eta", 0.02, "--no-regret")
    assert code == 2
    assert "left from an earlier run: it is probably open" in err
    assert "regret.csv" not in (out / "run.json").read_text()
