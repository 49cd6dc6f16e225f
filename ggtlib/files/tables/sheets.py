"""Forwards to the modules that hold these names."""

from .layout import Layout
from .reader import parse_file as read_sheet

__all__ = ["Layout", "read_sheet"]
