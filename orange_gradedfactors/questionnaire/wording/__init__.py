"""The order of a battery's answers, read from numbers in the labels or from their wording."""

from .declined import is_no_answer
from .ordering import Ordering, order_answers
from .text import answer_key

__all__ = ["Ordering", "answer_key", "is_no_answer", "order_answers"]
