"""The comments in a text file of edges or numbers: lines that start with #, % or //, and remarks after an edge."""

import re
from typing import NamedTuple

from .edge_list_header import SOURCE_TITLES

_OPENING_LENGTH = 10_000  # a collection describes a graph at the top of its file

_STARTS_WITH_DIGIT = re.compile(r"^[ \t]*\d", re.MULTILINE)
_STARTS_WITH_WORD = re.compile(r"^[ \t]*[^\s\d#%+.-]", re.MULTILINE)

# In "#,from,to" and "#id,from,to", the mark heads a column of row numbers.
_REST_OF_HEADER = rf"[,;\t]|.*[,;\t] *(?:{'|'.join(SOURCE_TITLES)}) *[,;\t]"
_MARK = rf"^[ \t]*(?:%|#|//)(?!{_REST_OF_HEADER})"
_COMMENT_AMONG_NUMBERS = re.compile(rf"{_MARK}.*", re.IGNORECASE | re.MULTILINE)
# Among words, "#python" may be a label. So the mark must stand alone, be doubled, or begin a sentence.
_COMMENT_AMONG_WORDS = re.compile(rf"{_MARK}(?:[ \t#%].*|\w+:? \w+ [a-z].*)?$", re.IGNORECASE | re.MULTILINE)
_EDGE_WITH_REMARK = re.compile(r"^(?P<edge>[ \t]*\d+[ \t,]+\d[\d \t,.]*)[ \t]#.*", re.MULTILINE)


class Separated(NamedTuple):
    rows: str  # the text with its comment lines emptied, so that rows keep their numbers
    comments: str  # the comment lines near the top


def separate_comments(text: str) -> Separated:
    only_numbers = _STARTS_WITH_DIGIT.search(text) and not _STARTS_WITH_WORD.search(text)
    comment = _COMMENT_AMONG_NUMBERS if only_numbers else _COMMENT_AMONG_WORDS
    rows = _EDGE_WITH_REMARK.sub(r"\g<edge>", comment.sub("", text))
    return Separated(rows, "\n".join(comment.findall(text[:_OPENING_LENGTH])))


def without_comments(text: str) -> str:
    return separate_comments(text).rows
