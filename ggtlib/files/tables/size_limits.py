"""How large a data file, and its matrix of features, may become."""

MAX_FEATURES = 500  # the minimisers behind the regret take Newton steps, with d x d matrices
MAX_CELLS = 40_000_000  # where a small file stands for a large matrix: LIBSVM
MAX_DISTINCT_VALUES = 100  # of a column of words, each of which becomes a feature
MAX_COLUMNS = 2**14  # of a file, used or not; as many as a spreadsheet has
# A run keeps each number twice, as a float of 8 bytes. This many fit in 3 GB beside Python itself.
MAX_NUMBERS = 155_000_000
NUMBERS_PER_ROW = 3  # what a run keeps for each row beside its cells takes as much memory as so many of them


def most_rows(columns: int) -> int:
    """How many rows of so many numbers a run can hold."""
    return MAX_NUMBERS // (columns + NUMBERS_PER_ROW)
