"""The Graded Factors category of Orange's toolbox."""

# Orange lists its file readers once, so ours must be defined before any widget is.
from orange_gradedfactors.widgets.surveyfile import readers  # noqa: F401

NAME = "Graded Factors"
DESCRIPTION = "Explain survey answers, ratings and scores by a few factors that read in words."
ICON = "icons/Category.svg"
BACKGROUND = "#B5DCD3"
PRIORITY = 120
