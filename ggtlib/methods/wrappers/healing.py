"""Healing: a method still finds the optimum when messages are lost one way."""

from ..base import AnyMethod, altered
from ..baselines import Baseline
from ..linear import SLIP
from ..links import droppable_messages, require_fixed_two_way_links
from ..messages import harm_of_loss
from .base import Wrapper, wrapped_name


def healing(method: AnyMethod) -> AnyMethod:
    """The method with a ledger on each link, which repairs the invariant after a message is lost one way.

    Node i keeps the total psi_ij that it has moved over each link, and sends it with its message t_i. On hearing
    from j it uses, and adds to psi_ij,

        (t_i - t_j) - (psi_ij + psi_ji)/2        in place of        t_i - t_j

    psi_ij + psi_ji is what the link has added to the invariant, so each end that hears takes back half of it.
    With no loss, or with links that fail both ways, the two totals cancel and nothing changes. Under one-way loss
    this is tested, not certified.

    Parameters
    ----------
    method : Method
        A linear method or a baseline, wrapped or not. One without an invariant, such as DOG, runs as before.

    Returns
    -------
    Method
        The same method, marked as `healed`. `simulate` and `Node` keep the ledgers.

    Raises
    ------
    ValueError
        If the method's messages cannot be lost, or if even a link that fails both ways would break it.

    Examples
    --------
    >>> ggt.methods.healing(ggt.variant("d-nids", ggt.read_network("ring:5"), 0.1))
    GGT(healing d-nids, eta=0.1, n=5)
    """
    name = wrapped_name("healing", method)
    require_fixed_two_way_links(method.network, "healing")
    if not isinstance(method, Wrapper | Baseline):
        messages = droppable_messages(method, healed=True)
        harm = harm_of_loss(messages)
        if harm is None and messages.recursion.space.mixes_invariant(SLIP):
            harm = "a step mixes the rows of its invariant, and the ledgers would not follow"
        if harm is not None:
            raise ValueError(f"{method.name} cannot be healed: {harm}")
    if method.healed:
        return method
    return altered(method, name=name, healed=True)
