"""`paper.check` in a kernel that keeps its variables, and the parameter `network`."""

import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import ggtlib as ggt
from ggtlib import paper, plotting
from ggtlib.paper.tied_settings import tied_figure, tied_regrets

PARAMETERS = "seed = 0\nn = 10  # nodes\np = 0.6"
LISTED = 'paper.check(globals(), "seed n p")'
UNLISTED = "paper.check(globals())"
WORK = 'sizes = {"n": n}\nnetwork = 3'


@pytest.fixture
def run(tmp_path):
    """Runs cells in one IPython shell."""
    config = Config({"HistoryManager": {"enabled": False}})
    shell = InteractiveShell(config=config, ipython_dir=str(tmp_path), user_ns={"paper": paper})

    def run(*cells):
        for cell in cells:
            shell.run_cell(cell, store_history=True).raise_error()

    yield run
    shell.restore_sys_module_state()


@pytest.mark.parametrize("check", [LISTED, UNLISTED])
def test_a_working_variable_is_not_taken_for_a_parameter(check, run):
    run(PARAMETERS, check, WORK, PARAMETERS, check, WORK, check)
    with pytest.raises(ValueError, match="p must lie in"):
        run(PARAMETERS + "\np = 2", check)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([PARAMETERS + '\nnetwork = "ring:8"'], "'network' is no parameter .* Its parameters are seed, n, p"),
        ([PARAMETERS + "\nsed: int = 1"], "Did you mean 'seed'"),
        ([PARAMETERS + "\nomega, _unused = 1, 2"], "'omega' is no parameter"),
        ([PARAMETERS, "# Parameters\nhorizon = 5\n"], "'horizon' is no parameter"),
    ],
)
def test_a_name_that_is_no_parameter_is_refused_until_it_is_taken_out(cells, message, run):
    with pytest.raises(ValueError, match=message):
        run(*cells, LISTED)
    run(PARAMETERS + "\n_mine = 1", "scratch = 1", LISTED)


@pytest.mark.parametrize("kind", ["name", "file"])
def test_both_experiments_take_a_network(kind, tmp_path):
    (tmp_path / "edges.csv").write_text("a,b\nb,c\nc,d\nd,a\n")
    given = "ring:4" if kind == "name" else tmp_path / "edges.csv"
    tracking, office = paper.tracking(network=given), paper.office(network=given, horizon=5)
    for network, problem in ((tracking.network, tracking.problem(horizon=5)), (office.network, office.problem)):
        assert network.degrees.tolist() == [2] * 4
        assert problem.n == 4
    np.testing.assert_array_equal(tracking.C, paper.tracking(n=4).C)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("rng:8", "ring:N"),
        ("ring:1", "at least 2 nodes"),
        (ggt.Network.changing(["ring:4", "star:4"]), "needs a fixed network"),
        (ggt.read_network("ring:4", directed=True), "two-way links"),
    ],
)
def test_a_network_that_the_experiments_cannot_use_is_refused(given, message):
    for experiment in (paper.tracking, paper.office):
        with pytest.raises(ValueError, match=message):
            experiment(network=given)


def test_the_authors_sensors_go_on_any_network_of_their_size(authors, authors_dir):
    on_ring = paper.tracking(authors_dir=authors_dir, network="ring:10")
    np.testing.assert_array_equal(on_ring.C, authors.C)
    assert on_ring.network.degrees.tolist() == [2] * 10
    with pytest.raises(ValueError, match="sensors for 10 nodes, and network has 8"):
        paper.tracking(authors_dir=authors_dir, network="ring:8")


def test_a_files_name_stays_text_in_a_title():
    assert paper.on_network("Tracking", "") == "Tracking"
    title = paper.on_network("Tracking", "some/folder/$\\oops$.csv")
    assert title == "Tracking on $\\oops$.csv"
    figure = tied_figure(pd.DataFrame({"regret": [1, 2]}), "d-gt", 3, title)
    assert plotting.saving.render(figure).startswith(b"\x89PNG")


def test_the_range_of_regret_among_tied_settings_holds_the_tuned_one(data_dir):
    office = paper.office(data_dir=data_dir)
    best = ggt.tune("oggt", office.network, office.curvature)
    regrets = tied_regrets(best, office.problem)["regret"]
    assert (len(regrets), round(regrets.min(), 1), round(regrets.max(), 1)) == (112, 102.7, 122.1)
    assert regrets[0] == pytest.approx(ggt.simulate(best.method, office.problem).regret[-1])
