"""Forwards to the modules that hold these names."""

from .cell_table import Table, fold
from .table_parser import RowTooLong, parse_table, read_table
from .written_numbers import is_number

__all__ = ["RowTooLong", "Table", "fold", "is_number", "parse_table", "read_table"]
