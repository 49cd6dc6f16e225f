"""MATLAB files."""

import io
from pathlib import Path
from typing import Any

from .text import read_bytes


def read_mat(path: str | Path, *required: str) -> dict[str, Any]:
    from scipy.io import loadmat

    content = read_bytes(path)
    try:
        variables = {key: value for key, value in loadmat(io.BytesIO(content)).items() if key[0] != "_"}
    except NotImplementedError:
        raise ValueError(f"{path}: is a v7.3 file; save it again with save(..., '-v7')") from None
    except Exception as error:  # scipy raises whatever its parser runs into
        raise ValueError(f"{path}: is not a readable MAT file ({error})") from None
    for key in required:
        if key not in variables:
            raise ValueError(f"{path}: has no variable {key!r}")
    return variables
