"""The comments among an edge list's rows, some of which may be edges, as `#tag,ann` may."""

import re
from collections import defaultdict

from ...text.rows import BLANKS, LineError, TextFile, rows_of
from ...text.signatures import shortened
from .headers import named_columns
from .numbering import Numbering

MARKED_ROW = re.compile(rb"^[ \t]*([#%][^\s#%].*)", re.MULTILINE)  # no blank follows the mark
COMMENT_AFTER_NUMBERS = re.compile(rb'^([\d,;.|\t ]+) #[^"\n]*$', re.MULTILINE)
MOST_KEPT = 3  # marked rows with each number of separators
ADVICE = "put such a label in double quotes, or a blank after the mark of a comment"


class Comments:
    def __init__(self, file: TextFile, separator: bytes) -> None:
        self._file, self._separator = file, separator
        self._marked: dict[int, list[tuple[int, bytes]]] = defaultdict(list)  # with their lines

    def prepare(self, block: bytes) -> bytes:
        """Keep some of a block's marked rows, and remove the comments that follow numbers."""
        if b"#" not in block and b"%" not in block:
            return block
        for row in MARKED_ROW.finditer(block):
            kept = self._marked[
                len(row[1].split(None if self._separator == BLANKS else self._separator))
            ]
            if len(kept) < MOST_KEPT:
                kept.append((self._file.lines + block.count(b"\n", 0, row.start()) + 1, row[1]))
        return COMMENT_AFTER_NUMBERS.sub(rb"\1", block) if b" #" in block else block

    def check(self, widths: set[int], first_line: int, numbering: Numbering) -> None:
        """Doubt a comment that is as wide as an edge. If labels have its mark too, refuse it."""
        for line, row in sorted(row for kept in self._marked.values() for row in kept):
            rows = rows_of(b"x" + row[1:] + b"\n", self._separator)
            words = rows.words(0) if len(rows) else []
            if len(words) not in widths:
                continue
            if line < first_line and named_columns([words[0][1:], *words[1:]]):
                continue
            text = shortened(row.decode(errors="replace"))
            if numbering.has_initial(row[:1]):
                cause = f"some labels start with {text[1]}, so {text} may be an edge or a comment"
                raise LineError(line, f"{cause}; {ADVICE}")
            self._file.note(f"{text} is skipped as a comment, but may be an edge; {ADVICE}", line)
            return
