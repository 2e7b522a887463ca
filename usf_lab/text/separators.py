"""Finding what separates the fields of a table."""

import re
from collections import Counter

from .rows import BLANKS

SAMPLE_LINES = 200
# Of two that are in equally many lines, the earlier is the less likely to be part of a field.
NAMES = {b"\t": "tabs", b";": "semicolons", b",": "commas", b"|": "bars", BLANKS: "blanks"}
# NetworkX writes an edge's attributes as a dict, and a label may be a tuple.
QUOTED = re.compile(rb'"[^"]*"|\{.*\}|\([^\s,;|](?:[^()\t]|\([^()\t]*\))*+\)')
TWO_NUMBERS = re.compile(rb"\d+(?: *([\t;,|]) *\d+ *(?:\1|$)| +\d+(?:\s|$))")


def sample_lines(start: bytes) -> list[bytes]:
    """Return the first lines that are neither empty nor comments."""
    found = re.finditer(rb"^[ \t]*([^\s#%].*)", start, re.MULTILINE)
    return [match[1].rstrip(b" ") for _, match in zip(range(SAMPLE_LINES), found, strict=False)]


def separator_of(start: bytes) -> bytes:
    """Return the separator that most of the first lines have.

    >>> separator_of(b"1;2;0,5\\n"), separator_of(b"San Jose,Reno\\n"), separator_of(b"1 2 0,5\\n")
    (b';', b',', b' ')
    """
    lines = [QUOTED.sub(b"x", line) for line in sample_lines(start)]
    between_numbers = Counter(m[1] or BLANKS for m in map(TWO_NUMBERS.match, lines) if m)
    for separator, count in between_numbers.most_common(1):
        if 2 * count > len(lines):
            return separator
    counts = {mark: sum(mark in line for line in lines) for mark in NAMES if mark != BLANKS}
    commonest = max(counts, key=counts.__getitem__)
    return commonest if 2 * counts[commonest] >= len(lines) > 0 else BLANKS
