"""How large a data file, and its matrix of features, may become."""

MAX_FEATURES = 500  # the minimisers behind the regret take Newton steps, with d x d matrices
MAX_CELLS = 40_000_000  # where a small file stands for a large matrix: LIBSVM, and indicator columns
MAX_DISTINCT_VALUES = 100  # of a column of words, each of which becomes a feature
MAX_COLUMNS = 2**14  # of a file, used or not; as many as a spreadsheet has
# A run keeps each number several times over, as a float of 8 bytes. This many fit in 3 GB.
MAX_NUMBERS = 60_000_000
NUMBERS_PER_ROW = 1  # what a run keeps for each row beside its cells takes as much memory as so many of them
