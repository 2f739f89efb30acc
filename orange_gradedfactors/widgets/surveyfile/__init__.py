"""Parts of the Survey File widget."""
