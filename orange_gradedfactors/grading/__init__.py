"""Answers to grades."""

from orange_gradedfactors.grading.automatic import auto_grade

__all__ = ["auto_grade"]
