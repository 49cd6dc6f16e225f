"""The examples in a Markdown page, and what the page says that they print.

A page states an output in comments. In Python, they follow a `print` on its own line or directly below it. In a shell
block, they are the lines directly below a command. Numbers may be rounded, and spaces and line breaks play no part.
"""

import ast
import io
import re
import shlex
import tokenize
from decimal import Decimal
from typing import NamedTuple

NUMBER = re.compile(r"-?\d+(?:\.\d*)?(?:e[-+]?\d+)?")
PIECE = re.compile(rf"{NUMBER.pattern}|\S")
LEAST_DIGITS = 3  # a number that is rounded further would be true of too much


class Command(NamedTuple):
    words: list[str]
    stated: list[str]  # the lines of its output; none if the page does not show it


def blocks(text, language):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


def commands(text):
    """Those in the shell blocks, and the reproductions that the prose mentions."""
    found = []
    for line in "".join(blocks(text, "sh")).splitlines():
        if line.startswith("#"):
            found[-1].stated.append(line.removeprefix("#"))
        else:
            found.append(Command(shlex.split(line, comments=True), []))
    for line in re.findall(r"`((?:\./run_all\.sh|ggt reproduce) .*?)`", text):
        found.append(Command(shlex.split(line), []))
    return found


def stated_prints(code):
    """The lines that Python code says that it prints. Every print must say something."""
    tokens = tokenize.generate_tokens(io.StringIO(code).readline)
    comments = {token.start[0]: token for token in tokens if token.type == tokenize.COMMENT}
    prints = [node for node in ast.walk(ast.parse(code)) if _is_print(node)]
    stated = []
    for call in sorted(prints, key=lambda call: call.lineno):
        own = _comments_from(call.end_lineno, comments)
        assert own, f"the page does not say what this prints: {ast.unparse(call)}"
        stated += own
    return stated


def _is_print(node):
    return isinstance(node, ast.Call) and ast.unparse(node.func) == "print"


def _comments_from(line, comments):
    """The comment that ends this line, and those that fill the lines directly below."""
    found = [comments[line]] if line in comments else []
    below = line + 1
    while below in comments and comments[below].line.lstrip().startswith("#"):
        found.append(comments[below])
        below += 1
    return [comment.string.removeprefix("#") for comment in found]


def assert_prints(stated, output):
    """The stated lines are the whole output, but for rounding."""
    said = PIECE.findall("\n".join(stated))
    printed = PIECE.findall(output)
    both = "The page says:\n{}\nThe example prints:\n{}".format("\n".join(stated), output)
    for ours, real in zip(said, printed, strict=False):
        assert ours == real or _is_rounded(ours, real), f"{ours} is not {real}. {both}"
    assert len(said) == len(printed), both


def _is_rounded(stated, printed):
    if not (NUMBER.fullmatch(stated) and NUMBER.fullmatch(printed)):
        return False
    _, digits, last_place = Decimal(stated).as_tuple()
    error = abs(Decimal(stated) - Decimal(printed))
    if len(digits) < LEAST_DIGITS:
        return error == 0
    return error <= Decimal(10) ** last_place / 2
