"""Reading and writing. No mathematical module imports this package."""
