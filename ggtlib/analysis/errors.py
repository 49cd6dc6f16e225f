"""The two ways in which a request for a certificate is refused."""


class NoCertificate(Exception):
    """No rate below 1 could be proved. The method may still converge on a particular loss.

    The message names the premise of the proof that fails, if one does.

    Examples
    --------
    >>> import ggtlib as ggt
    >>> too_long = ggt.variant("d-gt", ggt.Network([[1.0]]), 3)
    >>> try:
    ...     ggt.certify(too_long, ggt.Curvature(1, 1))
    ... except ggt.NoCertificate as refusal:
    ...     print(str(refusal).split(" for ")[0])
    no rate below 1 can be certified
    """


class TooLarge(ValueError):
    """The problem is past a stated size limit."""
