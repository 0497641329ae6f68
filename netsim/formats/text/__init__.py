"""From bytes to cells, and what one cell may say. Nothing here knows a kind of file."""

__all__: list[str] = []
