"""The parts of Compare Groups."""
