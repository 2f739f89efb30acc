"""The background task and the list of themes of Graded Factors."""
