"""The exceptions that end `ggt` with one line, and not with a traceback."""

EXPECTED = (ValueError, OSError, MemoryError)


def cause(error: Exception) -> str:
    """The line for an exception. Python's own MemoryError has no text, and numpy's names the array."""
    text = str(error)
    if isinstance(error, MemoryError):
        return f"out of memory: {text}" if text else "out of memory"
    return text or type(error).__name__
