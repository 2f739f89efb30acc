"""The parts of Screen Respondents."""
