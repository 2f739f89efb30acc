"""Count the rows and cells of a delimited text as it streams by, as the csv module splits it.

It reads 64 bytes at a time as bits, after Langdale and Lemire, "Parsing gigabytes of JSON per
second": a running exclusive or of the quotes tells what lies within them. Where a quote stands
that may be a mere letter, as in `5" disk`, those bytes go one by one through a table of moves.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from .paths cimport Path, bit_count, current_path, lowest_bit

# Where in a cell the text is.
cdef enum:
    START
    RETURNED  # at the start too, but a line feed would belong to the last row's end
    PLAIN
    QUOTED
    CLOSED  # after a quote within quotes, which may yet be doubled
    PLACES

cdef enum:
    PLACE = 7  # a move's bits for the next place
    ENDS_CELL = 8
    ENDS_ROW = 16
    SKIPPED = 32

cdef enum:
    LINE_FEED = 10
    RETURN = 13
    QUOTE = 34


cdef inline uint64_t odd_so_far(uint64_t bits) noexcept nogil:
    cdef int step
    for step in range(6):
        bits ^= bits << (1 << step)
    return bits


cdef inline uint64_t up_to_highest(uint64_t bits) noexcept nogil:
    cdef int step
    for step in range(6):
        bits |= bits >> (1 << step)
    return bits


cdef class CellCount:
    """One or two `blanks` may stand before a cell's opening quote, and separate nothing there."""

    cdef const Path* path
    cdef uint8_t moves[256][PLACE + 1]
    cdef uint8_t separator, place
    cdef uint8_t blanks[2]
    cdef int64_t length  # of the unfinished cell
    #: The finished rows, the finished cells of the next, and the most cells in a row.
    cdef readonly int64_t rows, cells, width
    #: The most bytes in a cell, if over 64, and its row, counted from 1.
    cdef readonly int64_t longest, longest_row

    def __init__(self, uint8_t separator, bytes blanks):
        cdef int code, place
        cdef uint8_t* moves
        self.path, self.separator = current_path(), separator
        self.blanks[0], self.blanks[1] = blanks[0], blanks[len(blanks) - 1]
        for code in range(256):
            for place in range(PLACES):
                self.moves[code][place] = PLAIN
        for place in range(PLACES):
            self.moves[separator][place] = ENDS_CELL | START
            self.moves[LINE_FEED][place] = ENDS_CELL | ENDS_ROW | START
            self.moves[RETURN][place] = ENDS_CELL | ENDS_ROW | RETURNED
        for code in range(256):
            self.moves[code][QUOTED] = QUOTED
        for code in blanks:
            self.moves[code][START] = self.moves[code][RETURNED] = START
        moves = self.moves[QUOTE]
        moves[START] = moves[RETURNED] = moves[CLOSED] = QUOTED
        moves[QUOTED] = CLOSED
        self.moves[LINE_FEED][RETURNED] = SKIPPED | START

    def feed(self, bytes block):
        cdef const uint8_t* text = block
        cdef int64_t at = 0, size = len(block)
        with nogil:
            while at < size:
                if size - at < 64 or not self.leap(text + at):
                    self.walk(text + at, min(64, size - at))
                at += 64
        self.measure(self.length)
        self.width = max(self.width, self.cells + 1)

    cdef inline bint is_blank(self, uint8_t code) noexcept nogil:
        return self.moves[code][START] == START

    cdef inline void measure(self, int64_t length) noexcept nogil:
        if length > self.longest:
            self.longest, self.longest_row = length, self.rows + 1

    cdef inline void end_row(self, int64_t cells) noexcept nogil:
        self.rows, self.width, self.cells = self.rows + 1, max(self.width, cells), 0

    cdef inline void walk(self, const uint8_t* text, int64_t size) noexcept nogil:
        cdef int64_t at
        cdef uint8_t move
        for at in range(size):
            move = self.moves[text[at]][self.place]
            self.place = move & PLACE
            if move > PLACE:
                self.measure(self.length)
                self.length = -1
                self.cells += move & ENDS_CELL != 0
                if move & ENDS_ROW:
                    self.end_row(self.cells)
            self.length += 1

    cdef inline bint leap(self, const uint8_t* text) noexcept nogil:
        """Take in 64 bytes, unless one of their quotes needs a closer look."""
        cdef uint64_t quotes = self.path.find(text, QUOTE)
        cdef uint64_t inside = odd_so_far(quotes) ^ -<uint64_t>(self.place == QUOTED)
        cdef uint64_t marks = self.path.find(text, self.separator) & ~inside
        cdef uint64_t feeds = self.path.find(text, LINE_FEED) & ~inside
        cdef uint64_t returns = self.path.find(text, RETURN) & ~inside
        cdef uint64_t ends, row, stops = marks | feeds | returns
        cdef uint64_t blanks, opening = stops << 1 | (self.place <= RETURNED)
        cdef uint64_t opened = quotes & inside & ~(quotes << 1 | (self.place == CLOSED))
        cdef int at, last = 63
        if opened & ~opening or self.is_blank(self.separator):
            blanks = self.path.find(text, self.blanks[0]) | self.path.find(text, self.blanks[1])
            opening |= (blanks + (blanks & opening)) ^ blanks  # the carry runs over the blanks
            marks &= ~(blanks & opening)
        while last and self.is_blank(text[last]):
            last -= 1
        if not last or opened & ~opening:
            return False
        if stops:
            self.measure(self.length + lowest_bit(stops))
            self.length = -bit_count(up_to_highest(stops))
        self.length += 64
        ends = returns | feeds & ~(returns << 1 | (self.place == RETURNED))
        while ends:
            row = ends ^ (ends - 1)
            self.end_row(self.cells + bit_count(marks & row) + 1)
            marks, ends = marks & ~row, ends & ~row
        self.cells += bit_count(marks)
        if inside >> last & 1:
            self.place = QUOTED
        else:
            self.place = CLOSED if quotes >> last & 1 else self.moves[text[last]][PLAIN] & PLACE
        for at in range(last + 1, 64):
            self.place = self.moves[text[at]][self.place] & PLACE
        return True
