"""What each column of a table is, and why. Nothing here knows of the user's choices."""
