"""What a numpydoc docstring lacks, judged against the code that it describes."""

import ast
import doctest
import inspect
import re
import textwrap
from functools import cached_property

HEADING = re.compile(r"^(\w[\w ]*)\n-{3,}\n", re.MULTILINE)
ENTRY = re.compile(r"^(\S.*)\n?( +\S)?", re.MULTILINE)  # a line, and the start of the indented text below it


def function_faults(function, needs_example=True):
    """Of a function, or of a method that is taken from its class."""
    docstring = inspect.getdoc(function) or ""
    faults = _summary_faults(docstring) + _parameter_faults(docstring, function)
    if inspect.signature(function).return_annotation not in (None, "None") and not _has(docstring, "Returns"):
        faults.append("no Returns section")
    if _raises(function) and not _has(docstring, "Raises"):
        faults.append("no Raises section")
    if needs_example:
        faults += _example_faults(docstring)
    return faults


def class_faults(cls, constructed=True):
    """A class documents its constructor, unless only the library makes it and users just read its attributes."""
    docstring = inspect.cleandoc(cls.__doc__ or "")  # an inherited docstring would describe another class
    faults = _summary_faults(docstring)
    if issubclass(cls, Exception):
        return faults
    if constructed or _has(docstring, "Parameters"):
        faults += _parameter_faults(docstring, cls)
    constructors = (cls.__init__, getattr(cls, "__post_init__", None))
    if constructed and any(map(_raises, constructors)) and not _has(docstring, "Raises"):
        faults.append("no Raises section")
    return faults + _example_faults(docstring)


def member_faults(cls, name):
    """A method has a docstring of its own. An attribute is described by its class, and a property either way."""
    member = getattr(cls, name, None)
    of_class = inspect.cleandoc(cls.__doc__ or "")
    if inspect.isfunction(member) or inspect.ismethod(member):
        # Methods that only work together, such as send and receive, share the example of their class.
        is_shown = f".{name}(" in _sections(of_class).get("Examples", "")
        return function_faults(member, needs_example=not is_shown)
    if isinstance(member, property | cached_property) and member.__doc__:
        return []
    if _entries(of_class, "Attributes").get(name):
        return []
    return ["not described under Attributes"]


def attributes(cls):
    """The names that a class's docstring lists as its parameters or attributes."""
    docstring = inspect.cleandoc(cls.__doc__ or "")
    return [*_entries(docstring, "Parameters"), *_entries(docstring, "Attributes")]


def _sections(docstring):
    _, *parts = HEADING.split(docstring)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _has(docstring, heading):
    return bool(_sections(docstring).get(heading, "").strip())


def _entries(docstring, heading):
    """Each name in the lines `a, b : type` of a section, and whether a description follows it."""
    entries = {}
    for line, description in ENTRY.findall(_sections(docstring).get(heading, "")):
        names, _, _ = line.partition(":")
        for name in names.split(","):
            entries[name.strip(" *\\")] = bool(description)
    return entries


def _summary_faults(docstring):
    summary, *_ = HEADING.split(docstring)
    return [] if summary.strip() else ["no summary"]


def _parameter_faults(docstring, function):
    entries = _entries(docstring, "Parameters") | _entries(docstring, "Other Parameters")
    parameters = inspect.signature(function).parameters
    public = [name for name in parameters if name != "self" and not name.startswith("_")]
    missing = [f"the parameter {name} is not described" for name in public if not entries.get(name)]
    invented = [f"{name} is described, but is no parameter" for name in entries if name not in parameters]
    return missing + invented


def _example_faults(docstring):
    examples = doctest.DocTestParser().get_examples(_sections(docstring).get("Examples", ""))
    return [] if any(example.want for example in examples) else ["no Examples section with a printed value"]


def _raises(function, seen=()):
    """Whether a function raises: itself, by a check of an argument, or in a function of its own module."""
    function = inspect.unwrap(getattr(function, "__func__", function))
    if not inspect.isfunction(function) or function in seen:
        return False
    try:
        source = textwrap.dedent(inspect.getsource(function))
    except OSError:  # the constructor that a dataclass generates
        return False
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Raise):
            return True
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            called = function.__globals__.get(node.func.id)
            is_near = getattr(called, "__module__", None) in (function.__module__, "ggtlib._checks")
            if is_near and _raises(called, (*seen, function)):
                return True
    return False
