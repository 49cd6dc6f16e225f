"""Reading and writing. No mathematical module imports this package.

`text/` turns bytes into a table of cells. On it stand the readers of `networks/`, of `curvatures` and of data
`tables/`; `matlab` opens MAT files. `certificates` saves and loads proofs, `cache` keeps slow results, and `atomic`
writes a file whole or not at all.
"""

from .certificates import load_certificate, save_certificate
from .curvatures import read_curvature
from .networks.reader import read_network

__all__ = ["load_certificate", "read_curvature", "read_network", "save_certificate"]
