"""The Graded Factors category of Orange's toolbox."""

NAME = "Graded Factors"
DESCRIPTION = "Explain survey answers, ratings and scores by a few factors that read in words."
ICON = "icons/Category.svg"
BACKGROUND = "#B5DCD3"
PRIORITY = 120
