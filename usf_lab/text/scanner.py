"""The compiled loops that split lines into fields, and read fields as whole numbers."""

from typing import Final, final

from librt.vecs import append, pop, vec
from mypy_extensions import i32, i64, u8

from ..core.arrays import NONE, Boxed, ints, longs

TAB: Final = 9
NEWLINE: Final = 10
SPACE: Final = 32  # as a separator, it stands for any run of spaces and tabs
QUOTE: Final = 34
HASH: Final = 35
PERCENT: Final = 37
OPEN_PARENTHESIS: Final = 40
CLOSE_PARENTHESIS: Final = 41
POINT: Final = 46
ZERO: Final = 48
OPEN_BRACE: Final = 123
CLOSE_BRACE: Final = 125
MAX_DIGITS: Final = 18  # all that surely fit 64 bits


@final
class Scanner:
    """The fields of a block of whole lines. Each line but a comment is a row, even an empty one.

    Field i is `text[starts[i] : ends[i]]`, less its padding and quotes. Row r has the fields from
    `first[r]` to just before `first[r + 1]`, and begins after `lines[r]` lines. Empty fields at the
    end of a row are dropped. A row whose quote is still open is left for the next block: it begins
    at `finished`. A tuple or a dict, as NetworkX writes them, is one field.
    """

    def __init__(self, block: bytes, separator: i64) -> None:
        self.text = vec[u8](block)
        self.starts = ints(0, 0)
        self.ends = ints(0, 0)
        self.first = ints(1, 0)
        self.lines = ints(0, 0)
        self.finished: i64 = 0
        self.finished_lines: i64 = 0
        self._separator = separator
        self._quoted_newlines: i64 = 0
        self._brackets_searched: i64 = 0  # up to here, so that no byte is searched twice
        while self.finished < len(self.text) and self._scan_line():
            self.finished_lines += 1 + self._quoted_newlines
            self._quoted_newlines = 0

    def _scan_line(self) -> bool:
        text = self.text
        position = self._skip_padding(self.finished)
        if _is_comment_mark(text[position]):
            self.finished = _end_of_line(text, position) + 1
            return True
        first = len(self.starts)
        while text[position] != NEWLINE:
            if self._opens_comment(position, len(self.starts) - first):
                position = _end_of_line(text, position)
                break
            position = self._scan_field(position)
            if position == len(text):
                return False
            if i64(text[position]) == self._separator:
                position += 1
            position = self._skip_padding(position)
        end = len(self.starts)
        while end > first and self.starts[end - 1] == self.ends[end - 1]:
            end -= 1
        self._drop_fields_from(end)
        self.first = append(self.first, i32(end))
        self.lines = append(self.lines, i32(self.finished_lines))
        self.finished = position + 1
        return True

    def _opens_comment(self, position: i64, column: i64) -> bool:
        """A comment may follow fields that blanks separate. The second may be a label like #tag."""
        if self._separator != SPACE or not _is_comment_mark(self.text[position]):
            return False
        return column > 1 or self.text[position + 1] <= SPACE

    def _scan_field(self, start: i64) -> i64:
        """Add the field, and return where it stops, or the block's end if its quote is open."""
        text = self.text
        if text[start] == QUOTE:
            closing = self._closing_quote(start)
            if closing == len(text):
                return closing
            if closing != NONE:
                for inside in range(start, closing):
                    self._quoted_newlines += i64(text[inside] == NEWLINE)
                self._add_field(start + 1, closing)
                return self._skip_padding(closing + 1)
        stop = start
        if _is_opening(text[start]) and start >= self._brackets_searched:
            stop = self._past_brackets(start)
        while not self._stops_field(text[stop]):
            stop += 1
        self._add_field(start, stop)
        return stop

    def _closing_quote(self, opening: i64) -> i64:
        """Find the quote that ends a field. NONE means that the opening one is plain text."""
        text = self.text
        position = opening + 1
        while position < len(text):
            if text[position] == NEWLINE and self._separator == SPACE:
                return NONE
            if text[position] == QUOTE:
                after = position + 1
                if text[after] != QUOTE:
                    if self._separator != SPACE:
                        after = self._skip_padding(after)
                    return position if self._stops_field(text[after]) else i64(NONE)
                position += 1  # a doubled quote stands for one
            position += 1
        return position

    def _past_brackets(self, opening: i64) -> i64:
        """Return the position after the matching bracket, or `opening` if the line has none."""
        text = self.text
        position = opening + 1
        if self._stops_field(text[position]):  # the bracket alone is a label
            return opening
        depth: i64 = 1
        while depth > 0 and text[position] != NEWLINE:
            if text[position] == TAB and self._separator == TAB:
                break
            depth += i64(_is_opening(text[position])) - i64(_is_closing(text[position]))
            position += 1
        self._brackets_searched = position
        return position if depth == 0 else opening

    def _stops_field(self, byte: u8) -> bool:
        if byte == TAB and self._separator == SPACE:
            return True
        return byte == NEWLINE or i64(byte) == self._separator

    def _skip_padding(self, position: i64) -> i64:
        text = self.text
        while text[position] == SPACE or (text[position] == TAB and self._separator != TAB):
            position += 1
        return position

    def _add_field(self, start: i64, end: i64) -> None:
        text = self.text
        while start < end and _is_blank(text[start]):
            start += 1
        while start < end and _is_blank(text[end - 1]):
            end -= 1
        self.starts = append(self.starts, i32(start))
        self.ends = append(self.ends, i32(end))

    def _drop_fields_from(self, end: i64) -> None:
        while len(self.starts) > end:
            self.starts, _start = pop(self.starts)
            self.ends, _end = pop(self.ends)


def _is_blank(byte: u8) -> bool:
    return byte in (SPACE, TAB)


def _is_comment_mark(byte: u8) -> bool:
    return byte in (HASH, PERCENT)


def _is_opening(byte: u8) -> bool:
    return byte in (OPEN_PARENTHESIS, OPEN_BRACE)


def _is_closing(byte: u8) -> bool:
    return byte in (CLOSE_PARENTHESIS, CLOSE_BRACE)


def _end_of_line(text: vec[u8], position: i64) -> i64:
    while text[position] != NEWLINE:
        position += 1
    return position


def whole_numbers(boxed_text: Boxed, boxed_starts: Boxed, boxed_ends: Boxed) -> vec[i64]:
    """Return the value of each field that is written like 12 or 12.0, and NONE for any other."""
    text: vec[u8] = boxed_text
    starts: vec[i32] = boxed_starts
    ends: vec[i32] = boxed_ends
    values = longs(len(starts), NONE)
    for field in range(len(starts)):
        start = i64(starts[field])
        end = i64(ends[field])
        value: i64 = 0
        position = start
        while position < min(end, start + MAX_DIGITS) and ZERO <= text[position] <= ZERO + 9:
            value = value * 10 + i64(text[position]) - ZERO
            position += 1
        if start < position < end and text[position] == POINT:
            position += 1
            while position < end and text[position] == ZERO:
                position += 1
        if start < position == end:
            values[field] = value
    return values
