"""Chains of grades, the methods and the measures, on NumPy arrays."""
