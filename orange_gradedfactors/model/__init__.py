"""Factors as Orange sees them: tables, compute values and a preprocessor. No Qt."""
