"""One object of each kind that the public names give, and what a user can see of it."""

import numpy as np

import ggtlib as ggt
from ggtlib import analysis, distributed, learning, methods, paper, problems, tuning

from . import least_squares

N, D = 4, 2
X = np.random.default_rng(0).normal(size=(40, D))
Y = X @ [2, -1] + 0.5


def public_objects():
    ring = ggt.read_network([("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")])
    networks = {
        "network": ring,
        "network-directed": ggt.read_network([(0, 1), (1, 2), (2, 3), (3, 0), (0, 2)], directed=True),
        "network-cycle": ggt.Network.changing(["ring:4", "star:4"]),
        "network-any-order": ggt.Network.changing(["ring:4", "complete:4"], order="any"),
    }
    scalar = ggt.Curvature(1, 4)
    problem = least_squares(N, D, steps=12)
    features = X.reshape(-1, N, D)
    settings = {
        "curvature": scalar,
        "curvature-unequal": problem.curvature,
        "curvature-matrices": problem.between(1.1),
        "least-squares": problem,
        "logistic": ggt.Logistic(features, np.sign(Y).reshape(-1, N), gamma=0.1),
        "ridge": problems.Ridge(features, Y.reshape(-1, N), gamma=0.1),
        "links": ggt.Links(0.2, seed=3),
        "settings": learning.Settings("least-squares"),
        "tracking": paper.tracking(n=N),
    }
    all_methods = _methods(networks, scalar)
    return networks | settings | all_methods | _results(ring, all_methods, scalar, problem)


def _methods(networks, curvature):
    ring = networks["network"]
    W, I = ring.W, np.eye(N)
    nids = ggt.variant("d-nids", ring, 0.2)
    advance = {"x": {"x": W, "s": 0.05}, "s": {"s": W, "g": 1, "gradient": -1}, "g": {"gradient": 1}}
    start = {"s": {"gradient": -1}, "g": {"gradient": 1}}
    return {
        **{name: ggt.variant(name, ring, 0.05) for name in ggt.VARIANTS if name != "oggt"},
        "oggt": ggt.variant("oggt", ring, (0.02, 0.08, 0.3, 0.7)),
        "full": ggt.variant("full", ring, (0.2, 1, 0, 0.5, 0, 0.5)),
        "push-pull": ggt.variant("push-pull", networks["network-directed"], 0.03),
        "on-a-cycle": ggt.variant("d-nids", networks["network-cycle"], 0.1),
        "svl": methods.svl(networks["network-any-order"], curvature),
        "linear": methods.Linear(ring, advance, invariant={"s": 1, "g": 1}, start=start, rest={"g": {"gradient": 1}}),
        "extra": methods.extra(ring, 0.1, 0.45 * I + 0.55 * W),
        "dlm": methods.dlm(ring, c=1, r=8),
        "alghunaim-yuan": methods.alghunaim_yuan(ring, W, I - W, W, 0.1, hops=2),
        "filtered": methods.filtered(nids, 0.4, 0.8),
        "preconditioned": methods.preconditioned(nids, [[1, 0.1], [0.1, 0.8]]),
        "predicted": methods.predicted(nids, frequencies=[0.3], rate=0.9),
        "healing": methods.healing(nids),
        "dog": methods.DOG(ring, 0.1),
        "ddag": methods.DDAG(ring, 0.1),
        "gtadam": methods.GTAdam(ring, 0.1),
        "dmd": methods.DMD(ring, 0.1),
        "domd": methods.DOMD(ring, 0.1),
        "dog-filtered": methods.filtered(methods.DOG(ring, 0.1), 0.4, 0.8),
        "dog-preconditioned": methods.preconditioned(methods.DOG(ring, 0.1), [[1, 0.1], [0.1, 0.8]]),
        "dog-predicted": methods.predicted(methods.DOG(ring, 0.1), frequencies=[0.3], rate=0.9),
        "dog-on-a-cycle": methods.DOG(networks["network-cycle"], 0.1),
    }


def _results(ring, all_methods, curvature, problem):
    nids = all_methods["d-nids"]
    certified = ("d-nids", "push-pull", "on-a-cycle", "svl", "predicted")
    node = distributed.Node(nids, "a", x0=np.zeros(D))
    node.observe(np.ones(D))
    return {
        **{f"certificate-{name}": ggt.certify(all_methods[name], curvature) for name in certified},
        "certificate-unequal": ggt.certify(nids, problem.curvature),
        "certificate-lossy": ggt.certify(nids, curvature, link_failure=0.1),
        "certificate-least-condition": analysis.least_condition(nids, curvature, 0.97),
        "regret-certificate": ggt.certify_regret(nids, curvature),
        "regret-certificate-predicted": ggt.certify_regret(all_methods["predicted"], curvature),
        "worst-case": analysis.worst_case(nids, curvature),
        "tuned": ggt.tune("oggt", ring, curvature),
        "designed": ggt.design(ring, problem.between(1.1), problem, progress=False),
        "tuned-baseline": tuning.tune_baseline("dog", ring, problem),
        "contender": paper.contender("d-nids", ring, problem.curvature, [problem], predict=False),
        "run": ggt.simulate(nids, problem),
        "node": node,
        "traffic": distributed.traffic(nids, D),
        "learned": learning.learn(ring, X, Y, learning.Settings("least-squares")),
        "regressor": ggt.NetworkRegressor("ring:4").fit(X, Y),
        "classifier": ggt.NetworkClassifier("ring:4").fit(X, Y > 0),
    }


def behaviour(value):
    """Flat lists of numbers and names, got through public members alone."""
    return {name: np.ravel(fact).tolist() for name, fact in _facts(value).items()}


def _facts(value):
    if isinstance(value, ggt.Network):
        run = ggt.simulate(ggt.variant("push-pull" if value.directed else "d-gt", value, 0.05), _problem())
        return {"labels": value.labels, "directed": value.directed, "final": run.final}
    if isinstance(value, ggt.Curvature):
        return {"mu": value.mu, "L": value.L}
    if isinstance(value, ggt.LeastSquares | ggt.Logistic | problems.Ridge):
        return {"optimum": value.optimum(3), "L": value.curvature.L}
    if isinstance(value, ggt.Links):
        return {"final": ggt.simulate(methods.DOG(ggt.read_network("ring:4"), 0.1), _problem(), links=value).final}
    if isinstance(value, ggt.Certificate):
        return {"rho": value.rho, "valid": value.verify(), "link_failure": value.link_failure}
    if isinstance(value, ggt.RegretCertificate):
        return {"gain": value.gain, "valid": value.verify()}
    if isinstance(value, ggt.Tuned):
        return {"eta": value.eta, "value": value.value} | _facts(value.certificate) | _facts(value.method)
    if isinstance(value, paper.Contender):
        return {"rho": value.rho} | _facts(value.method)
    if isinstance(value, paper.Tracking):
        return {"optimum": value.problem(horizon=3).optimum(3)}
    if isinstance(value, ggt.Run):
        return {"regret": value.regret, "final": value.final, "diverged": value.diverged}
    if isinstance(value, distributed.Node):
        return {"label": value.label, "action": value.action, "waiting": value.waiting}
    if isinstance(value, ggt.NetworkRegressor | ggt.NetworkClassifier):
        return {"coef": value.coef_, "predicted": value.predict(X[:4])}
    if isinstance(value, learning.Settings):
        return {"automatic": value.automatic}
    if hasattr(value, "floats_per_link"):
        return {"floats_per_link": value.floats_per_link}
    if hasattr(value, "models"):
        return {"models": value.models["mean"], "guaranteed": value.guaranteed}
    if hasattr(value, "network"):
        return {"final": ggt.simulate(value, _problem()).final}
    return {"rate": value.rho}


def _problem():
    return least_squares(N, D, steps=12, seed=1)
