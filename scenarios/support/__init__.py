"""Small tools that know nothing of scenarios: files, text, progress and processes."""

__all__: list[str] = []
