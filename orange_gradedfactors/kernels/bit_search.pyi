from .search import Search

MAX_LEVELS: int

class BitSearch(Search): ...
