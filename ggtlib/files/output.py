"""Two names that the notebooks of release 1.1 import from here."""

from .folders import bundled, project_root

__all__ = ["bundled", "project_root"]
