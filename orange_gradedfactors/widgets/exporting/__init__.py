"""Parts of the Export Factors widget."""
