"""From data files to rows of numbers."""
