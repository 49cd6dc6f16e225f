"""How a title names a method."""

WRAPPER_WORDS = ("filtered", "preconditioned", "predicted", "healing")

# By each method's `name`.
PRINTED = {
    "d-extra": "D-EXTRA",
    "d-nids": "D-NIDS",
    "d-pgpda": "D-PGPDA",
    "d-ge": "D-GE",
    "d-atc-gt": "D-ATC-GT",
    "d-gt": "D-GT",
    "d-oco": "D-OCO",
    "doo-gt": "DOO-GT",
    "oggt": "oGGT",
    "dog": "DOG",
    "ddag": "DDAG (DADAM form)",
    "gtadam": "GTAdam",
    "dmd": "DMD",
    "domd-madgc": "DOMD-MADGC",
    "extra": "EXTRA",
    "dlm": "DLM",
    "svl": "SVL",
    "push-pull": "push-pull",
    "alghunaim-yuan": "Alghunaim–Yuan method",
    "full": "full recursion",
    "custom": "custom method",
}
ARTICLES = {"alghunaim-yuan": "the", "full": "the", "custom": "a"}


def printed_name(name: str) -> str:
    """A method's name as a paper prints it within a sentence. A name that a user chose stays as it is.

    >>> printed_name("d-nids"), printed_name("filtered full"), printed_name("my method")
    ('D-NIDS', 'the filtered full recursion', 'my method')
    """
    *wrappers, core = name.split(" ")
    is_built_in = core in PRINTED and all(word in WRAPPER_WORDS for word in wrappers)
    if not is_built_in:
        return name
    words = [*wrappers, PRINTED[core]]
    if core in ARTICLES:
        words.insert(0, ARTICLES[core])
    return " ".join(words)
