"""A method by its name and its steps."""

from collections.abc import Callable

from numpy.typing import ArrayLike

from .._checks import finite, one_of
from ..network import Network
from .full_recursion import full
from .ggt import GGT
from .table_ii import TABLE_II, Column, Graph, dog

VARIANTS = tuple(TABLE_II)
# Every name that `variant` takes.
COLUMNS: dict[str, Callable[..., Column]] = {**TABLE_II, "d-oco": TABLE_II["d-gt"], "full": full, "dog": dog}


def variant(name: str, network: Network, eta: ArrayLike) -> GGT:
    """A column of the paper's Table II, or the full recursion.

    Parameters
    ----------
    name : str
        "d-extra", "d-nids", "d-pgpda", "d-ge", "d-atc-gt", "d-gt" (or "d-oco"), "doo-gt" or "oggt". "full" is
        the recursion of docs/beyond.md, and "dog" is DOG in the paper's form of GGT.
    network : Network
        The graph.
    eta : float or sequence of float
        One positive step. "oggt" takes (eta1, eta2, eta3, eta4), and "full" takes (eta, a1, ..., a5).

    Returns
    -------
    GGT
        The method, for any dimension d.

    Raises
    ------
    ValueError
        If the name is unknown, or the steps are too few, too many or not positive.

    Examples
    --------
    >>> variant("d-nids", Network.random(5, 0.6, seed=0), 0.1)
    GGT(d-nids, eta=0.1, n=5)
    """
    name = canonical(name)
    steps = tuple(finite("eta", eta).ravel().tolist())
    graph = Graph.of(network)
    _require_steps(name, steps)
    if name == "d-pgpda" and network.n == 1:
        raise ValueError("d-pgpda divides by the degree, so it needs at least two nodes")
    *H, start = COLUMNS[name](graph, *steps)
    label = steps if len(steps) > 1 else steps[0]
    return GGT(network, *H, start=start, name=name, eta=label, _vetted=True)


def canonical(name: str) -> str:
    """A variant's name in its one spelling."""
    key = str(name).strip().lower().replace("_", "-")
    one_of("method", key, COLUMNS)
    return key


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
