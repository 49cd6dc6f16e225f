"""The HTML views and the plots: what they say is so, and a user's text stays text."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from helpers import ROOT, least_squares, method, network, unequal
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from scipy.spatial.distance import pdist

import ggtlib as ggt
from ggtlib import methods, plotting
from ggtlib._drawing.styles import label
from ggtlib._method_names import printed_name
from ggtlib.tuning.designer import Designed
from ggtlib.views import plot_runs

ODD_TEXTS = ["<script>alert(1)</script>", r"$\frac$ & $5", "_hall", r"\$x^$", "'\"&amp;"]
CURVATURE = ggt.Curvature(1, 10)


def shown(result):
    """The title and the rows of a view, as a reader sees them."""
    box = ElementTree.fromstring(result._repr_html_())
    assert {element.tag for element in box.iter()} <= {"div", "strong", "table", "tbody", "tr", "th", "td", "span"}
    rows = {name.text: "".join(value.itertext()) for name, value in box.iter("tr")}
    return box.findtext("strong"), rows


def first_number(text):
    return float(text.split()[0])


def drawn_texts(axes):
    """Each text that reaches the renderer as plain text, and not as a formula."""
    from matplotlib.backends.backend_template import RendererTemplate

    class Recorder(RendererTemplate):
        def draw_text(self, gc, x, y, text, prop, angle, ismath=False, mtext=None):
            if not ismath:
                texts.append(text.removeprefix("\N{ZERO WIDTH SPACE}"))

    texts = []
    for text in axes.texts:
        text.set_path_effects([])  # a halo turns a text into outlines
    axes.figure.draw(Recorder(100))
    return texts


@pytest.fixture
def axes():
    return Figure().add_subplot()


def run_of(name="d-nids", step=0.1, **options):
    return ggt.simulate(method(name, network(), step), least_squares(), **options)


def test_a_networks_view():
    title, rows = shown(ggt.read_network("ring:12"))
    assert title == "Network of 12 nodes and 12 edges"
    assert rows["nodes"].endswith("7 and 4 more")
    assert rows["neighbours"] == "2 for each node"
    assert first_number(rows["mixing rate"]) == pytest.approx((1 + 2 * np.cos(np.pi / 6)) / 3, abs=1e-4)
    assert shown(ggt.Network([[1.0]]))[0] == "Network of 1 node and 0 edges"


def test_a_large_network_is_shown_and_drawn_without_a_dense_matrix(axes):
    large = ggt.read_network("star:5000")
    assert shown(large)[1]["neighbours"].startswith("1 to 4,999")
    assert not large.plot(axes).texts
    assert len(np.unique(axes.collections[1].get_offsets(), axis=0)) == 5000
    assert not {"W", "eigenvalues", "spectrum"} & set(vars(large))


@pytest.mark.parametrize("failure", [0, 0.2])
def test_a_certificates_view_says_what_its_rate_means(failure):
    certificate = ggt.certify(ggt.variant("d-nids", network(), 0.3), unequal(5), link_failure=failure)
    _, rows = shown(certificate)
    assert 0 <= first_number(rows["rate ρ"]) - certificate.rho < 1e-6
    assert 0 <= certificate.lower_bound - first_number(rows["lower bound"]) < 1e-6
    assert ("mean square" in rows.get("this rate is", "")) == bool(failure)
    steps = int(re.search(r"after (\d+) steps", rows["rate ρ"])[1])
    assert certificate.rho**steps <= 0.1 < certificate.rho ** (steps - 1)


def test_a_tuned_methods_view_has_its_step_and_objective():
    best = ggt.tune("d-nids", network(3), CURVATURE, "regret")
    _, rows = shown(best)
    assert first_number(rows["step η"]) == pytest.approx(best.eta)
    assert first_number(rows["tuned for"].removeprefix("regret:")) == pytest.approx(best.value, rel=1e-4)


def test_a_design_shows_its_filter_and_preconditioner():
    best = ggt.tune("d-nids", network(3), CURVATURE)
    settings = {"K": np.array([[2.0, 1], [1, 2]]), "memory": 0.25, "share": 1.5}
    designed = Designed(**vars(best), settings=settings)
    _, rows = shown(designed)
    assert rows["filter"] == "memory=0.25, share=1.5"
    assert rows["preconditioner"] == "K of shape (2, 2), eigenvalues 1 to 3"
    assert rows["filter"] in repr(designed)
    assert rows["preconditioner"] in repr(designed)
    assert repr(Designed(**vars(best))) == repr(best)


def test_a_runs_view():
    run = run_of(links=ggt.Links(0.25))
    _, rows = shown(run)
    assert first_number(rows["regret"]) == pytest.approx(run.regret[-1], rel=1e-5)
    assert first_number(rows["per step"]) == pytest.approx(run.regret[-1] / 30, rel=1e-5)
    assert "0.25" in rows["links"]
    assert shown(run_of(regret=False))[1]["regret"] == "not computed"
    diverged = run_of(step=50)
    assert shown(diverged)[1]["diverged"].startswith(f"at step {diverged.diverged_at} ")


def test_titles_name_a_method_as_the_paper_does():
    ring = ggt.read_network("ring:4")
    tuned = ggt.tune("full", ring, CURVATURE)
    designed = Designed(**vars(tuned))
    assert shown(tuned)[0] == "Tuned method: the full recursion"
    assert shown(designed)[0] == "Designed method: the full recursion"
    assert shown(tuned.certificate)[0] == "Certificate for the full recursion"

    nids = ggt.variant("d-nids", ring, 0.01)
    wrapped = {
        "D-NIDS": nids,
        "the filtered full recursion": methods.filtered(tuned.method, memory=0.4, share=0.5),
        "healing preconditioned D-NIDS": methods.healing(methods.preconditioned(nids, np.eye(2))),
        "predicted GTAdam": methods.predicted(methods.GTAdam(ring, 0.01), frequencies=[0.3], rate=0.5),
    }
    problem = least_squares(n=4, d=2)
    for name, each in wrapped.items():
        assert shown(ggt.simulate(each, problem, regret=False))[0] == f"Run of {name}"


@pytest.mark.parametrize("name", [*ggt.VARIANTS, "dog", "ddag", "gtadam", "svl", "push-pull"])
def test_a_title_and_a_legend_spell_a_name_alike(name):
    assert label(name).removesuffix(" (D-OCO)") == printed_name(name)


@pytest.mark.parametrize("name", ["my oggt", "filtered", "filtered coffee", " full", ""])
def test_a_users_name_is_not_respelled(name):
    assert printed_name(name) == name


@pytest.mark.parametrize("text", ODD_TEXTS)
def test_a_users_text_stays_text(text, axes):
    pair = ggt.Network(np.full((2, 2), 0.5), [text[:20], "b"])
    W, I, one = pair.W, np.eye(2), np.ones(2)
    named = ggt.GGT(pair, W, 0.02 * I, 0 * I, W, I, 0 * one, one, one, name=text)
    run = ggt.simulate(named, least_squares(2))
    assert shown(pair)[1]["nodes"] == f"{text[:20]}, b"
    assert shown(run)[0] == f"Run of {text}"
    assert shown(ggt.certify(named, CURVATURE))[0] == f"Certificate for {text}"
    assert text[:20] in drawn_texts(pair.plot(axes))
    assert text in drawn_texts(run.plot(Figure().add_subplot()))


@pytest.mark.parametrize("seed", range(4))
def test_a_graph_is_drawn_with_its_own_edges_and_names(seed, axes):
    graph = nx.relabel_nodes(nx.connected_watts_strogatz_graph(6 + 8 * seed, 4, 0.3, seed=seed), "n{}".format)
    assert ggt.Network.from_graph(graph).plot(axes) is axes
    name_at = {tuple(text.xy): text.get_text() for text in axes.texts}
    lines, dots = axes.collections
    assert {frozenset(name_at[tuple(end)] for end in ends) for ends in lines.get_segments()} == {
        frozenset(edge) for edge in graph.edges
    }
    assert len(name_at) == len(dots.get_offsets()) == len(graph)


@pytest.mark.parametrize("shape", [(3, 4), (12, 25)])
def test_a_grid_looks_like_a_grid(shape, axes):
    graph = nx.grid_2d_graph(*shape)
    places = ggt.Network.from_graph(graph).plot(axes).collections[1].get_offsets()
    assert np.corrcoef(pdist(places), pdist(list(graph)))[0, 1] > 0.99


def test_a_dense_graph_says_that_it_is_a_sample(axes):
    assert ggt.read_network("complete:202").plot(axes).get_title() == "202 nodes, 20,301 edges (20,000 drawn)"


def arrowheads(axes):
    """For each arrowhead, the names of the two nodes between which it stands and points."""
    place_of = {text.get_text(): complex(*text.xy) for text in axes.texts}
    found = set()
    for heads in (each for each in axes.collections if isinstance(each, Quiver)):
        for place, direction in zip(heads.X + 1j * heads.Y, heads.U + 1j * heads.V, strict=True):
            angles = {name: abs(np.angle((node - place) / direction)) for name, node in place_of.items()}
            found.add((max(angles, key=angles.get), min(angles, key=angles.get)))
    return found


def test_a_directed_network_is_shown_and_drawn_with_its_arrows(axes):
    one_way = {("b", "c"), ("c", "d"), ("d", "a"), ("d", "b")}
    directed = ggt.read_network([*one_way, ("a", "b"), ("b", "a")], directed=True)
    assert arrowheads(directed.plot(axes)) == one_way
    title, rows = shown(directed)
    assert title == "Directed network of 4 nodes and 6 arrows"
    assert rows["one-way links"] == "4 (and 1 two-way)"


def test_a_changing_network_is_shown_and_drawn_graph_by_graph(axes):
    changing = ggt.Network.changing([nx.cycle_graph(4, nx.DiGraph), [(0, 2), (1, 1), (3, 3)], np.eye(4)], "any", seed=7)
    assert arrowheads(changing.plot(axes)) == {("0", "1"), ("1", "2"), ("2", "3"), ("3", "0")}
    lines, names = axes.get_legend_handles_labels()
    assert [len(each.get_segments()) for each in lines] == [4, 1, 0]
    assert names == ["graph 1", "graph 2", "graph 3"]
    _, rows = shown(changing)
    assert "any order" in rows["sequence"]
    assert "seed 7" in rows["sequence"]
    assert rows["arrows in the union"] == "6"
    assert "union: 4 edges" in ggt.Network.changing(["ring:4"] * 7).plot(Figure().add_subplot()).get_title()


def look(line):
    return line.get_label(), line.get_color(), line.get_marker(), line._unscaled_dash_pattern


def test_runs_are_drawn_as_in_the_papers_figures(axes):
    runs = [run_of(name) for name in ggt.VARIANTS]
    runs += [ggt.simulate(cls(network(), 0.1), least_squares()) for cls in (methods.DOG, methods.DDAG, methods.GTAdam)]
    assert plot_runs(runs, axes) is axes
    figures = Figure().add_subplot()
    for run, line in zip(runs, axes.lines, strict=True):
        plotting.line(figures, run.method.name, [1], [1])
        assert look(line) == look(figures.lines[-1])
        assert line.get_ydata() == pytest.approx(run.regret / line.get_xdata())


def test_runs_of_one_method_and_of_unknown_ones_can_be_told_apart(axes):
    for step in (0.1, 0.2, 0.3):
        run_of(step=step).plot(axes)
        ggt.simulate(methods.filtered(method("d-nids", network(), step), 0.5, 0.5), least_squares()).plot(axes)
    assert len({line.get_label() for line in axes.lines}) == 6
    assert len({(line.get_color(), line.get_marker()) for line in axes.lines}) == 6
    assert len({line.get_color() for line in axes.lines[::2]}) == 1


@pytest.mark.parametrize("step", [3, 1e200])
def test_a_diverged_run_is_named_and_does_not_flatten_the_others(step, axes):
    sound, diverged = run_of(), run_of(step=step)
    plot_runs({"sound": sound, "bold": diverged}, axes)
    assert f"bold: diverged at k = {diverged.diverged_at}" in drawn_texts(axes)
    assert axes.get_ylim()[1] < 20 * sound.regret_rate.max()
    assert drawn_texts(diverged.plot(Figure().add_subplot()))


def test_a_regret_of_zero_is_drawn(axes):
    at_rest = ggt.LeastSquares(np.ones((5, 1, 1)), np.zeros((20, 5, 1)))
    ggt.simulate(method("d-nids", network(), 0.1), at_rest).plot(axes)
    low, high = axes.get_ylim()
    assert low < 0 < high


def test_without_axes_a_plot_gets_a_figure_of_its_own():
    plt.switch_backend("agg")
    figures = {network().plot().figure, run_of().plot().figure, plot_runs([run_of()]).figure}
    assert {figure.number for figure in figures} <= set(plt.get_fignums())
    assert len(figures) == 3
    plt.close("all")


@pytest.mark.parametrize(
    ("plot", "complaint"),
    [
        (lambda: plot_runs([]), "runs is empty"),
        (lambda: plot_runs(run_of()), "one run has run.plot"),
        (lambda: plot_runs([network()]), "got Network"),
        (lambda: run_of(regret=False).plot(), "no regret"),
        (lambda: network().plot(Figure()), "ax must be one matplotlib Axes or None, got Figure"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why_and_leaves_no_figure(plot, complaint):
    before = plt.get_fignums()
    with pytest.raises(ValueError, match=complaint):
        plot()
    assert plt.get_fignums() == before


def test_a_view_does_not_load_matplotlib():
    program = """
import sys, ggtlib as ggt, ggtlib.views
best = ggt.tune("d-nids", ggt.Network([[0.5, 0.5], [0.5, 0.5]]), ggt.Curvature(1, 2))
run = ggt.simulate(best.method, ggt.LeastSquares([[[1]], [[1]]], [[[1], [2]]] * 3))
for result in (best, best.certificate, best.method.network, run):
    result._repr_html_()
sys.exit("matplotlib" in sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
