from .search import Search

class BitSearch(Search):
    ledger_cost: int
    ledger_open: bool
