"""The parts of the Grade Scale widget."""
