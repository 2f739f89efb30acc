"""Read survey exports as the survey tools write them."""

from orange_gradedfactors.surveys.reader import read_survey

__all__ = ["read_survey"]
