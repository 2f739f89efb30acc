"""The list and the pictures of Factor Browser."""
