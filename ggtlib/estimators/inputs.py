"""A caller's X as an array of floats, or an error that names the transformer which it needs."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.utils.validation import validate_data

from .._arrays import Array
from .._html import listed

ENCODE = "encode categories first, with scikit-learn's OneHotEncoder in a Pipeline, and leave out times and names"
IMPUTE = "fill gaps first, with scikit-learn's SimpleImputer in a Pipeline, or drop their rows"
NUMBER_KINDS = ("boolean", "integer", "floating", "mixed-integer-float", "decimal", "empty")  # as pandas infers them
FEWEST_FIRST_ROWS = 2  # it takes two to standardise


def checked_features(model: Any, X: Any, *, first: bool) -> Array:
    """The `first` X gives the model its number of features and their names, which every later one must have."""
    if isinstance(X, pd.DataFrame):
        _require_numeric_columns(X)
    fewest = FEWEST_FIRST_ROWS if first else 1
    try:
        checked = validate_data(
            model, X, reset=first, accept_sparse="csr", dtype=float, ensure_all_finite=False, ensure_min_samples=fewest
        )
    except ValueError as error:
        if "could not convert" in str(error):
            raise ValueError(f"X must hold numbers ({error}); {ENCODE}") from None
        raise
    features: Array = checked.toarray() if sparse.issparse(checked) else checked
    _require_finite(features, feature_names(model))
    return features


def feature_names(model: Any) -> list[str]:
    """Those of the DataFrame, or x0, x1 and so on."""
    if hasattr(model, "feature_names_in_"):
        return list(model.feature_names_in_)
    return [f"x{j}" for j in range(model.n_features_in_)]


def _require_numeric_columns(frame: pd.DataFrame) -> None:
    """numpy would take categories that are numbers, and times, for quantities."""
    others = [name for name, column in frame.items() if pd.api.types.infer_dtype(column) not in NUMBER_KINDS]
    if others:
        raise ValueError(f"X must hold numbers, and these columns do not: {listed(others)}; {ENCODE}")


def _require_finite(features: Array, names: list[str]) -> None:
    is_finite = np.isfinite(features).all(axis=0)
    if not is_finite.all():
        faulty = [names[j] for j in np.flatnonzero(~is_finite)]
        raise ValueError(f"X holds NaN or infinity in these columns: {listed(faulty)}; {IMPUTE}")
