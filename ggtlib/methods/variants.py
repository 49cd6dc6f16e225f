"""A method by its name and its steps."""

from collections.abc import Callable
from typing import overload

from numpy.typing import ArrayLike

from .._checks import finite, one_of
from ..changing import ChangingNetwork
from ..network import Network, require_network, require_two_way
from .changing import PAIR, Changing
from .full_recursion import full
from .ggt import GGT
from .push_pull import PUSH_PULL, push_pull
from .table_ii import TABLE_II, Column, Graph, dog

VARIANTS = tuple(TABLE_II)
COLUMNS: dict[str, Callable[..., Column]] = {**TABLE_II, "d-oco": TABLE_II["d-gt"], "full": full, "dog": dog}
NAMES = (*COLUMNS, PUSH_PULL)  # all that `variant` takes


@overload
def variant(name: str, network: ChangingNetwork, eta: ArrayLike) -> Changing: ...  # type: ignore[overload-overlap]
@overload
def variant(name: str, network: Network, eta: ArrayLike) -> GGT: ...
def variant(name: str, network: Network, eta: ArrayLike) -> GGT | Changing:
    """A column of the paper's Table II, or the full recursion.

    Parameters
    ----------
    name : str
        "d-extra", "d-nids", "d-pgpda", "d-ge", "d-atc-gt", "d-gt" (or "d-oco"), "doo-gt" or "oggt". "full" is
        the recursion of docs/beyond.md, and "dog" is DOG in the paper's form of GGT. "push-pull" is the one
        that runs on a directed network.
    network : Network
        The graph.
    eta : float or sequence of float
        One positive step. "oggt" takes (eta1, eta2, eta3, eta4), and "full" takes (eta, a1, ..., a5).

    Returns
    -------
    GGT
        The method, for any dimension d. On a changing network it has no fixed matrices, and is only a `Linear`.

    Raises
    ------
    ValueError
        If the name is unknown, the steps are too few, too many or not positive, or the method cannot
        run on this network.

    Examples
    --------
    >>> ggt.variant("d-nids", ggt.Network.random(5, 0.6, seed=0), 0.1)
    GGT(d-nids, eta=0.1, n=5)
    """
    name = canonical(name)
    steps = tuple(finite("eta", eta).ravel().tolist())
    require_network(network, may_change=True)
    if isinstance(network, ChangingNetwork):
        if name == "d-pgpda":
            raise ValueError("d-pgpda weighs each node by its degree, so it needs a fixed network; d-extra does not")
        return Changing(variant(name, PAIR, eta), network)
    _require_steps(name, steps)
    *H, start = _column(name, network, steps)
    label = steps if len(steps) > 1 else steps[0]
    return GGT(network, *H, start=start, name=name, eta=label, _vetted=True)


def canonical(name: str) -> str:
    """A variant's name in its one spelling."""
    key = str(name).strip().lower().replace("_", "-")
    one_of("method", key, NAMES)
    return key


def _column(name: str, network: Network, steps: tuple[float, ...]) -> Column:
    if name == PUSH_PULL:
        return push_pull(network, *steps)
    require_two_way(network, name)
    if name == "d-pgpda" and network.n == 1:
        raise ValueError("d-pgpda divides by the degree, so it needs at least two nodes")
    return COLUMNS[name](Graph.of(network), *steps)


def _require_steps(name: str, steps: tuple[float, ...]) -> None:
    if name == "oggt":
        if len(steps) != 4:
            raise ValueError(f"oggt takes four etas, got {len(steps)}")
        eta1, eta2, eta3, eta4 = steps
        if eta1 + eta2 <= 0 or eta3 + eta4 <= 0:
            raise ValueError("oggt needs eta1 + eta2 and eta3 + eta4 to be positive")
        return
    count, wanted = (6, "eta and a1 to a5") if name == "full" else (1, "one eta")
    if len(steps) != count:
        raise ValueError(f"{name} takes {wanted}, got {len(steps)} values")
    if steps[0] <= 0:
        raise ValueError(f"eta must be positive, got {steps[0]:g}")
