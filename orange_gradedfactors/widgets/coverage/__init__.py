"""The pictures of Factor Coverage."""
