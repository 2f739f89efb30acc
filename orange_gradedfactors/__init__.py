"""Graded Factors."""
