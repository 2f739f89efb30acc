"""Answers to grades."""

from orange_gradedfactors.grading.plan import auto_grade

__all__ = ["auto_grade"]
