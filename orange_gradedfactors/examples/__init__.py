"""The workflows under Help > Example Workflows, and their data."""
