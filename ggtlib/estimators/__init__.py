"""scikit-learn estimators, on `learning`.

`model` is what the two share: `fit`, `partial_fit` and the fitted attributes. `classifier` and `regressor` add their
targets and predictions. `inputs` checks X, `view` is what a notebook shows, and `pickling` is the stored format.
"""

from .classifier import NetworkClassifier
from .regressor import NetworkRegressor

__all__ = ["NetworkClassifier", "NetworkRegressor"]
