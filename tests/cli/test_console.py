from ggtlib.cli.console import Console


def test_notices_wait_and_files_with_one_remark_share_a_line(capsys):
    console = Console(as_json=True)
    for notice in ("a.csv: has no header", "b.csv: has no header", "a.csv: has no header", "L is an estimate"):
        console.notify(notice)
    assert capsys.readouterr() == ("", "")
    console.result({"rho": 0.5}, "rho 0.5")
    notes = "note: a.csv: has no header (and so in 1 more)\nnote: L is an estimate\n"
    assert capsys.readouterr() == ('{"rho": 0.5}\n', notes)
