"""`certify` and `least_condition`: they check the arguments, choose the analysis, and return a checked witness."""

from contextlib import suppress

from .._arrays import Array, frozen
from .._checks import failure_rate, number
from ..curvature import Curvature
from ..methods import Method
from ..methods.changing import Changing
from ..methods.links import require_fixed_two_way_links
from ..methods.predicted_linear import Predicted, predicts_all
from . import condition, lossy, prediction, riccati
from .certificate import Certificate
from .changing import certify_changing
from .errors import NoCertificate, TooLarge, refusing_overflow
from .limits import EXACT_SIZE, size_of
from .multipliers import best_multipliers
from .plant import Plant
from .plant_choice import plant_of, refusal, whole_plant


@refusing_overflow()
def certify(
    method: Method, curvature: Curvature, *, per_node: bool = False, exact: bool = False, link_failure: float = 0.0
) -> Certificate:
    """The least rate that Theorem 1 of Sharma and Rajawat proves, to 1e-6.

    With one multiplier the LMI is a bounded-real condition, so a Riccati equation decides it and no SDP solver is
    needed. Equal nodes split it by the eigenvalues of W. A method that predicts gets its rate from that of its plain
    form: with poles in closed form, it is rate^(1/m). On a changing network the rate is per step, for the sequences of
    graphs that the certificate's `meaning` names.

    Parameters
    ----------
    method : Method
        A linear method.
    curvature : Curvature
        The class of losses.
    per_node : bool, default False
        Give each node its own multiplier, which is slower and never worse. For up to 150 nodes.
    exact : bool, default False
        Keep each node's own mu and L past 150 unequal nodes, where the looser rate of the least mu and the
        largest L is the default. For a method that predicts with other poles, solve its whole LMI even if slow.
    link_failure : float, default 0
        If positive, the rate is in mean square, for links that lose each packet with this probability, both ways
        at once and independently. It is found to about 1e-4 of 1 - rho, for up to 100 nodes.

    Returns
    -------
    Certificate
        The rate, with a witness that has passed the check.

    Raises
    ------
    NoCertificate
        If there is no rate below 1, or the method is not linear.
    ValueError
        If the shapes do not fit, or the problem is past a size limit.

    Examples
    --------
    >>> method = ggt.variant("d-nids", ggt.Network.random(10, 0.6, seed=0), 0.1)
    >>> round(ggt.certify(method, ggt.Curvature(1, 10)).rho, 4)
    0.9
    """
    failure = failure_rate("link_failure", link_failure)
    if failure and per_node:
        raise ValueError("per_node does not go with link_failure, which has one multiplier")
    if failure and isinstance(method, Method):
        require_fixed_two_way_links(method.network, "link_failure")
    if isinstance(method, Changing):
        if per_node:
            raise ValueError("per_node does not go with a changing network, which has one multiplier")
        return certify_changing(method, curvature)
    if isinstance(method, Predicted):
        return _with_prediction(method, curvature, per_node, exact, failure)
    return _from_tables(method, curvature, per_node, exact, failure)


@refusing_overflow()
def least_condition(method: Method, curvature: Curvature, rho: float) -> Certificate:
    """The certificate for a given rate whose P has the least condition number, in the user's units.

    Parameters
    ----------
    method : Method
        A linear method with at most 75 states over all nodes: 25 nodes for GGT.
    curvature : Curvature
        The class of losses.
    rho : float
        The rate, between 0 and 1.

    Returns
    -------
    Certificate
        Its `cond` is the least one, to about 1e-4.

    Raises
    ------
    NoCertificate
        If that rate cannot be proved.
    ValueError
        If rho is out of its range, or the problem is too large.

    Examples
    --------
    >>> method, curvature = ggt.variant("d-nids", ggt.read_network("ring:4"), 0.1), ggt.Curvature(1, 10)
    >>> ggt.analysis.least_condition(method, curvature, 0.95).cond < ggt.certify(method, curvature).cond
    True
    """
    rho = number("rho", rho)
    if not 0 < rho < 1:
        raise ValueError(f"rho must lie in (0, 1), got {rho:g}")
    plant = condition.small_plant(method, curvature)
    plant.require_in_range()
    P = condition.best_conditioned(plant, rho)
    if P is None:
        raise refusal(f"no rate of {rho}", method, curvature, plant)
    return Certificate(method, curvature, rho, frozen(plant.to_user(P)))


def _from_tables(method: Method, curvature: Curvature, per_node: bool, exact: bool, failure: float) -> Certificate:
    if failure:
        return _in_mean_square(method, curvature, failure)
    if per_node:
        return _with_multiplier_per_node(method, curvature, exact)
    plant = plant_of(method, curvature, exact)
    certificate = _least_rate(method, curvature, plant, multiplier=1.0)
    if certificate is None:
        raise refusal("no rate below 1", method, curvature, plant)
    return certificate


def _with_prediction(
    method: Predicted, curvature: Curvature, per_node: bool, exact: bool, failure: float
) -> Certificate:
    """From the plain method's certificate. Other poles than the closed form may have a better rate as a whole."""
    found: list[Certificate] = []
    if predicts_all(method):
        with suppress(NoCertificate):
            plain = _from_tables(method.plain, curvature, per_node, exact, failure)
            found.append(prediction.from_plain(method, plain))
            if prediction.closed_form_rate(method.predictor, plain) is not None:
                return found[0]
    try:
        prediction.require_whole(method, curvature, exact, failure, quick=bool(found) and not exact)
        found.append(_from_tables(method, curvature, per_node, exact, failure))
    except (NoCertificate, TooLarge):
        if not found:
            raise
    return min(found, key=lambda certificate: certificate.rho)


def _least_rate(method: Method, curvature: Curvature, plant: Plant, multiplier: float | Array) -> Certificate | None:
    weighted = plant.weighted(multiplier)
    estimate = riccati.least_rate(weighted)
    if estimate >= 1 or weighted.fault:
        return None
    witness = riccati.witness(weighted, estimate)
    if witness is None:
        return None
    return Certificate(method, curvature, witness.rho, frozen(weighted.to_user(witness.P)), multiplier)


def _with_multiplier_per_node(method: Method, curvature: Curvature, exact: bool) -> Certificate:
    size = size_of(method, curvature)
    if size > EXACT_SIZE:
        raise ValueError(f"one multiplier per node is limited to {EXACT_SIZE} nodes, not {size}; use a single one")
    single = _least_rate(method, curvature, plant_of(method, curvature, exact), multiplier=1.0)
    plant = whole_plant(method, curvature)
    several = _least_rate(method, curvature, plant, frozen(best_multipliers(plant)))
    found = [certificate for certificate in (single, several) if certificate is not None]
    if not found:
        raise refusal("no rate below 1", method, curvature, plant)
    return min(found, key=lambda certificate: certificate.rho)


def _in_mean_square(method: Method, curvature: Curvature, failure: float) -> Certificate:
    lmi = lossy.MeanSquareLMI(method, curvature, failure)
    witness = None if lmi.fault else lossy.MeanSquareSearch(lmi).witness()
    if witness is None:
        raise refusal(f"no rate below 1 ({lossy.meaning(failure)})", method, curvature, lmi.plant, lmi.fault)
    return Certificate(method, curvature, witness.rho, frozen(lmi.plant.to_user(witness.P)), link_failure=failure)
