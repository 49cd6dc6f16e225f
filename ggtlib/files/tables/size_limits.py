"""How large a matrix of features a data file may become."""

MAX_FEATURES = 500  # the minimisers behind the regret take Newton steps, with d x d matrices
MAX_CELLS = 40_000_000  # where a small file stands for a large matrix: LIBSVM, and indicator columns
MAX_DISTINCT_VALUES = 100  # of a column of words, each of which becomes a feature
