"""Factors in tables of grades. This level needs neither Orange nor Qt."""

from .core.composition import compose
from .core.factorization import Factorization, factorize

__all__ = ["Factorization", "compose", "factorize"]
