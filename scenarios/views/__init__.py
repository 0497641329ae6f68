"""Results as text for the terminal. Nothing here runs a network."""

__all__: list[str] = []
