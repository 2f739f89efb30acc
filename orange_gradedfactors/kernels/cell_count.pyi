class CellCount:
    rows: int
    cells: int
    width: int
    longest: int
    longest_row: int
    def __init__(self, separator: int, blanks: bytes) -> None: ...
    def feed(self, block: bytes) -> None: ...
