"""What a pickle holds of an estimator.

It names no class of ours but the estimator's, and holds the rest as dicts, lists and arrays. So the code may be
rearranged, and stored models still open. The keys below are the format: to change one, add a version.
"""

from typing import Any, TypeAlias

import numpy as np
from scipy import sparse

from .._arrays import frozen
from ..analysis import Certificate
from ..curvature import Curvature
from ..files.certificates.method_entry import described, method_from
from ..learning.alone import Alone
from ..learning.online import Online
from ..learning.regret_history import RegretHistory
from ..learning.scaling import Scaling
from ..learning.settings import Settings
from ..methods import Method
from ..methods.base import State, altered
from ..network import Network

VERSION = 2  # 1 has no directed networks

Entry: TypeAlias = dict[str, Any]


def stored(attributes: Entry) -> Entry:
    """From an estimator's attributes to its pickled state."""
    plain = dict(attributes)
    state: Entry = {"version": VERSION, "attributes": plain}
    # What `fit` would refuse has no format, and stays among the attributes.
    if _is_fixed_network(plain["network"]):
        state["network"] = _network_entry(plain.pop("network"))
    method = plain["method"]
    if isinstance(method, Method) and _is_fixed_network(method.network) and method.recursion is not None:
        state["method"] = _method_entry(plain.pop("method"))
    if "_online" in plain:
        state["online"] = _online_entry(plain.pop("_online"))
    return state


def restored(state: Entry) -> Entry:
    """From a pickled state to the estimator's attributes."""
    version = state.get("version")
    if version not in range(1, VERSION + 1):
        raise ValueError(f"this pickle has format version {version!r}, and this ggtlib reads versions up to {VERSION}")
    attributes = {"directed": False, **state["attributes"]}
    if "network" in state:
        attributes["network"] = _network_from(state["network"])
    if "method" in state:
        attributes["method"] = _method_from(state["method"])
    if "online" in state:
        attributes["_online"] = _online_from(state["online"])
    return attributes


def _is_fixed_network(network: object) -> bool:
    return isinstance(network, Network) and not network.changes


def _network_entry(network: Network) -> Entry:
    W = network.sparse
    return {
        "W": (W.data, W.indices, W.indptr),
        "labels": list(network.labels),
        "aliases": dict(network.aliases),
        "directed": network.directed,
    }


def _network_from(entry: Entry) -> Network:
    n = len(entry["labels"])
    W = sparse.csr_array(entry["W"], shape=(n, n))
    return Network(W, entry["labels"], aliases=entry["aliases"], directed=entry.get("directed", False))


def _method_entry(method: Method) -> Entry:
    return {"network": _network_entry(method.network), "described": described(method), "healed": method.healed}


def _method_from(entry: Entry) -> Method:
    method = method_from(entry["described"], _network_from(entry["network"]))
    return altered(method, healed=entry["healed"])


def _certificate_entry(certificate: Certificate) -> Entry:
    return {
        "mu": certificate.curvature.mu.tolist(),
        "L": certificate.curvature.L.tolist(),
        "rho": certificate.rho,
        "witness": certificate.witness,
        "multiplier": certificate.multiplier,
    }


def _certificate_from(entry: Entry, method: Method) -> Certificate:
    curvature = Curvature(entry["mu"], entry["L"])
    return Certificate(method, curvature, entry["rho"], frozen(entry["witness"]), entry["multiplier"])


def _online_entry(online: Online) -> Entry:
    scaling = online.scaling
    alone = online.alone
    history = online.history
    return {
        "loss": online.settings.loss,
        "gamma": online.settings.gamma,
        "regret": online.settings.regret,
        "scaling": {
            "columns": scaling.columns,
            "names": scaling.names,
            "centre": scaling.centre,
            "spread": scaling.spread,
            "target_centre": scaling.target_centre,
            "intercept": scaling.intercept,
        },
        "cap": online.cap,
        "method": _method_entry(online.method),
        "certificate": None if online.certificate is None else _certificate_entry(online.certificate),
        "guaranteed": online.guaranteed,
        "state": list(online.state),
        "steps": online.steps,
        "rows": online.rows,
        "online_tallies": online.online_tallies,
        "guess_tallies": online.guess_tallies,
        "alone": {"etas": alone.etas, "x": alone.x, "tallies": alone.tallies},
        "history": {"steps": history.steps, "total": history.total, "at_marks": history.at_marks},
    }


def _online_from(entry: Entry) -> Online:
    method = _method_from(entry["method"])
    return Online(
        settings=Settings(entry["loss"], gamma=entry["gamma"], regret=entry["regret"]),
        scaling=Scaling(**entry["scaling"]),
        cap=entry["cap"],
        method=method,
        certificate=None if entry["certificate"] is None else _certificate_from(entry["certificate"], method),
        guaranteed=entry["guaranteed"],
        state=_state_from(entry["state"], method),
        steps=entry["steps"],
        rows=entry["rows"],
        online_tallies=entry["online_tallies"],
        guess_tallies=entry["guess_tallies"],
        alone=Alone(**entry["alone"]),
        history=RegretHistory(**entry["history"]),
    )


def _state_from(fields: list[Any], method: Method) -> State:
    """Each method has its own class of states, which its start shows."""
    action, *_ = fields
    zeros = np.zeros(action.shape)
    return type(method.init(zeros, zeros))(*fields)
