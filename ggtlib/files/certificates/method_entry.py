"""A method in a certificate's file: a variant by its name and step, and any other method by its tables too."""

import numpy as np

from ..._checks import finite, number, whole_number
from ...analysis.limits import recursion_of
from ...methods import GGT, Linear, Method, variant
from ...methods.base import Steps
from ...methods.changing import Changing
from ...methods.predicted_linear import Predicted
from ...methods.predictor import Predictor
from ...methods.recursion import Table
from ...methods.variants import canonical
from ...network import Network
from .matrix_entry import Json, packed, unpacked

GGT_STATES = ("x", "s", "g")


def is_variant(method: Method) -> bool:
    """Whether the method's name and step alone give its matrices."""
    if isinstance(method, Changing):
        return is_variant(method.template)
    try:
        named = variant(method.name, method.network, method.eta or ())
    except ValueError:
        return False
    return named.recursion.matches(method.recursion)


def described(method: Method) -> Json:
    """The entry for a method."""
    entry: Json = {"name": method.name, "eta": np.asarray(method.eta).tolist()}
    if isinstance(method, Predicted):
        return entry | {"plain": described(method.plain), "prediction": _packed_prediction(method)}
    if is_variant(method):
        return entry
    recursion = recursion_of(method)
    return entry | {
        "hops": recursion.hops,
        "invariant": {state: packed(rows) for state, rows in recursion.invariant.items()},
        "advance": _packed_table(recursion.advance),
        "start": _packed_table(recursion.start),
        "rest": _packed_table(recursion.rest),
    }


def has_tables(entry: Json) -> bool:
    return "advance" in entry


def predicts(entry: Json) -> bool:
    return "prediction" in entry


def method_from(entry: Json, network: Network) -> Linear:
    """The method of an entry. One with matrices of its own cannot pass for the variant whose name it has."""
    if predicts(entry):
        return _predicted_from(entry, network)
    if "H" not in entry and not has_tables(entry):
        return variant(entry["name"], network, entry["eta"])
    method = _with_own_matrices(entry, network, str(entry["name"]), _steps(entry["eta"]))
    if _names_a_variant(method.name) and not is_variant(method):
        return _with_own_matrices(entry, network, "custom", None)
    return method


def _packed_prediction(method: Predicted) -> Json:
    predictor = method.predictor
    return {
        "frequencies": predictor.frequencies,
        "degree": predictor.degree,
        "rate": predictor.rate,
        "poles": None if predictor.poles is None else [(pole.real, pole.imag) for pole in predictor.poles],
        "states": len(method.predicted_states),
    }


def _predicted_from(entry: Json, network: Network) -> Predicted:
    if predicts(entry["plain"]):
        raise ValueError("its method predicts twice")
    plain = method_from(entry["plain"], network)
    given = entry["prediction"]
    poles = None if given["poles"] is None else [complex(*parts) for parts in given["poles"]]
    predictor = Predictor(given["frequencies"], given["degree"], given["rate"], poles)
    name = "custom" if _names_a_variant(str(entry["name"])) else str(entry["name"])
    return Predicted(plain, predictor, whole_number("states", given["states"]), name, healed=False)


def _with_own_matrices(entry: Json, network: Network, name: str, eta: Steps | None) -> Linear:
    hops = min(entry["hops"], network.n)  # more would only cost time
    if "H" in entry:  # format 1
        H = [unpacked(matrix) for matrix in entry["H"]]
        start = [unpacked(matrix) for matrix in entry["start"]]
        return GGT(network, *H, start=start, name=name, eta=eta, hops=hops)
    method = Linear(
        network,
        _unpacked_table(entry["advance"]),
        start=_unpacked_table(entry["start"]),
        rest=_unpacked_table(entry["rest"]),
        invariant={state: unpacked(rows) for state, rows in entry["invariant"].items()},
        name=name,
        eta=eta,
        hops=hops,
    )
    return _as_ggt(method) or method


def _as_ggt(method: Linear) -> GGT | None:
    """The same method as a GGT, if it is one. So what was saved as a GGT comes back as one."""
    recursion = method.recursion
    if not set(GGT_STATES) <= recursion.invariant.keys():
        return None
    places = [("x", "x"), ("x", "s"), ("s", "x"), ("s", "s"), ("s", "g")]  # of H1 to H5
    H = [recursion.matrix(recursion.advance, [source], [state]) for state, source in places]
    H += [recursion.invariant[state] for state in GGT_STATES]
    start = [recursion.matrix(recursion.start, [source], ["s"]) for source in ("x", "gradient")]
    try:
        ggt = GGT(method.network, *H, start=start, name=method.name, eta=method.eta, hops=recursion.hops)
    except ValueError:
        return None
    return ggt if recursion.matches(ggt.recursion) else None


def _packed_table(table: Table) -> list[tuple[str, Json]]:
    """Pairs, because the order of the states is that of P, and JSON tools may sort an object's keys."""
    return [(state, {source: packed(row[source]) for source in row}) for state, row in table.items()]


def _unpacked_table(pairs: list[tuple[str, Json]]) -> Table:
    return {state: {source: unpacked(weight) for source, weight in row.items()} for state, row in pairs}


def _steps(eta: float | list[float] | None) -> Steps | None:
    if eta is None:
        return None
    return tuple(finite("eta", eta).tolist()) if np.ndim(eta) else number("eta", eta)


def _names_a_variant(name: str) -> bool:
    try:
        canonical(name)
    except ValueError:
        return False
    return True
