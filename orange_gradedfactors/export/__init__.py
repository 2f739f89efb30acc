"""Factors as files: a workbook, CSV tables, an HTML report and a LaTeX table. No Qt."""
