"""Results as pictures. Nothing here runs a network."""

__all__: list[str] = []
