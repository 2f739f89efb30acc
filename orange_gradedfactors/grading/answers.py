"""Saved models look for `Answers` here."""

from orange_gradedfactors.questionnaire.answers import Answers

__all__ = ["Answers"]
