"""No false certificate: the witness check confirms its own premises, in any units."""

from dataclasses import replace

import helpers
import numpy as np
import pytest
from helpers import ROOT

import ggtlib as ggt
from ggtlib.analysis import least_condition
from ggtlib.analysis.plant_choice import whole_plant
from ggtlib.cli import main
from ggtlib.files import load_certificate
from ggtlib.methods import DOG, Linear

CLASS = ggt.Curvature(1, 2)


@pytest.mark.parametrize(
    ("name", "cause"), [("small-row", "invariant is not kept"), ("large-unit", "invariant"), ("weak-network", "no r")]
)
def test_what_release_1_0_certified_falsely_is_refused(name, cause, capsys):
    path = ROOT / "tests" / "stored" / f"false-v1-{name}.json"
    claim = load_certificate(path)
    assert not claim.verify()
    assert main(["verify", str(path)]) == 1
    assert "NOT valid" in capsys.readouterr().out
    for prove in (ggt.certify, ggt.certify_regret, lambda *given: least_condition(*given, 0.99)):
        with pytest.raises(ggt.NoCertificate, match=cause):
            prove(claim.method, CLASS)
    assert final_error(claim.method, CLASS, 2000, seed=0) > 1e-3


def final_error(method, curvature, steps, seed):
    """The distance from the optimum after some steps on fixed quadratics at the edges of the class."""
    rng, n = np.random.default_rng(seed), method.network.n
    hessians = np.where(rng.random((n, 2)) < 0.5, np.reshape(curvature.mu, (-1, 1)), np.reshape(curvature.L, (-1, 1)))
    C, v = np.sqrt(hessians)[..., None] * np.eye(2), np.tile(rng.normal(size=(n, 2)), (steps + 1, 1, 1))
    problem = ggt.LeastSquares(C, v)
    return abs(ggt.simulate(method, problem, x0=rng.normal(size=(n, 2))).final - problem.optimum(0)).max()


def in_other_units(H, start, rng):
    """The same method with each entry of s, and each row of the invariant, in a unit of its own."""
    units, rows = (10.0 ** rng.uniform(-12, 12, (len(M), 1)) for M in (H[0], H[5]))
    H1, H2, H3, H4, H5, H6, H7, H8 = H
    scaled = H1, H2 / units.T, units * H3, units * H4 / units.T, units * H5, rows * H6, rows * H7 / units.T, rows * H8
    return scaled, [units * S for S in start]


def written_out(seed):
    name, net = ggt.VARIANTS[seed % 8], helpers.network(4, seed)
    method, eye = helpers.method(name, net, 0.08), np.eye(1 + seed // 8 % 2)
    return method, [np.kron(M, eye) for M in method.H], [np.kron(S, eye) for S in method.start]


@pytest.mark.parametrize("seed", range(32))
def test_a_sound_method_keeps_its_rate_in_any_units(seed):
    (method, H, start), curvature = written_out(seed), helpers.unequal(4, seed) if seed < 16 else CLASS
    H, start = in_other_units(H, start, np.random.default_rng(seed))
    rescaled = ggt.GGT(method.network, *H, start=start if seed % 3 else None)
    certificate = ggt.certify(rescaled, curvature)
    assert certificate.rho == pytest.approx(ggt.certify(method, curvature).rho, abs=3e-6)
    assert certificate.verify()
    assert certificate.lower_bound <= certificate.rho
    gains = [ggt.certify_regret(each, curvature).gain for each in (method, rescaled)]
    assert gains[1] == pytest.approx(gains[0], rel=0.01)


@pytest.mark.parametrize("first", range(0, 240, 40))
def test_whatever_is_certified_converges_at_that_rate(first):
    certified = refused = 0
    for seed in range(first, first + 40):
        rng, (method, H, start) = np.random.default_rng(seed), written_out(seed)
        broken = [*H, *start][rng.integers(10)]
        size, empty = 10.0 ** rng.uniform(-17, 0), not broken.any()
        i = rng.integers(len(broken))
        broken[i, i] += size
        H, start = in_other_units(H, start, rng)
        try:
            certificate = ggt.certify(ggt.GGT(method.network, *H, start=start), CLASS)
        except (ValueError, ggt.NoCertificate):
            assert size > 1e-14 or empty, "rounding is no fault"
            refused += 1
            continue
        certified += 1
        assert certificate.lower_bound <= certificate.rho
        steps = int(np.log(1e-9) / np.log(certificate.rho))
        assert final_error(certificate.method, CLASS, steps, seed) < 1e-7
        assert final_error(certificate.method, CLASS, 10 * steps, seed) < 1e-8
    assert min(certified, refused) >= 3


@pytest.mark.parametrize("gap", [1e-3, 1e-9, 1e-13])
def test_a_broken_row_cannot_hide_in_a_sum_with_a_sound_one(gap):
    net, eye = helpers.network(4), np.eye(8)
    F, H4 = np.kron(np.ones((1, 4)), [[1, 0], [1, gap]]), np.kron(net.W, np.diag([1, 1 + 1e-7]))
    method = ggt.GGT(net, np.kron(net.W, np.eye(2)), 0.05 * eye, 0 * eye, H4, eye, 0 * F, F, F)
    with pytest.raises(ggt.NoCertificate):
        ggt.certify(method, CLASS)


@pytest.mark.parametrize("weak", [1e-2, 1e-6, 1e-10, 1e-14])
def test_the_weights_of_the_network_do_not_change_a_methods_rate(weak):
    """The method uses the ring's W. The network says only which links exist."""
    ring = ggt.read_network("ring:6")
    method = ggt.variant("d-ge", ring, 0.1)
    moved = ggt.GGT(ggt.Network(np.eye(6) - weak * (np.eye(6) - ring.W)), *method.H)
    assert ggt.certify(moved, CLASS).rho == pytest.approx(ggt.certify(method, CLASS).rho, abs=3e-6)


def test_a_row_of_B_that_cancels_does_not_set_the_scale():
    net, curvature = ggt.read_network("star:5"), helpers.unequal(5)
    W, held = net.W, {"gradient": 1}
    feed = np.diag([1e-17, 1, 1, 1, 1])  # the hub's gradient reaches s one step late, through `late`
    advance = {
        "x": {"x": W, "s": 0.05},
        "s": {"s": W, "g": feed, "gradient": -feed, "late": np.eye(5) - feed},
        "g": held,
        "late": {"g": 1, "gradient": -1},
    }
    invariant = {"s": 1, "g": 1, "late": 1 - feed.diagonal()}
    method = Linear(net, advance, invariant=invariant, start={"s": {"gradient": -1}, "g": held}, rest={"g": held})
    assert whole_plant(method, curvature).scale.min() > 0.1
    assert ggt.certify(method, curvature).verify()


@pytest.mark.parametrize("step", [3, 3e3, 3e6, 3e12])
def test_a_huge_step_cannot_hide_in_the_unit_of_x(step):
    with pytest.raises(ggt.NoCertificate):
        ggt.certify(ggt.variant("d-ge", ggt.Network([[1.0]]), step), ggt.Curvature(0.9, 1))


def test_slack_within_rounding_is_no_proof():
    plant = whole_plant(DOG(ggt.Network([[1.0]]), 0.5), ggt.Curvature(1, 1))
    halving = replace(plant, A=np.diag([0.5, 0]))
    assert halving.contracts(np.eye(2), 0.5 + 1e-14)
    assert not halving.contracts(np.eye(2), np.nextafter(0.5, 1))


def test_dog_has_a_certificate_only_where_it_is_gradient_descent():
    alone, net = ggt.Network([[1.0]]), helpers.network(4)
    for method in (DOG(alone, 0.3), ggt.variant("dog", alone, 0.3)):
        assert ggt.certify(method, CLASS).rho == pytest.approx(0.7, abs=2e-6)
    with pytest.raises(ggt.NoCertificate, match="x moves while the nodes agree on the optimum"):
        ggt.certify(DOG(net, 0.3), CLASS)
