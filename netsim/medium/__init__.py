"""Who sends when, and who hears it."""

__all__: list[str] = []
