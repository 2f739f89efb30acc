"""The background tasks and the plot of suggestions of Graded Factors."""
