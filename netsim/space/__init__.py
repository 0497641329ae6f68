"""The plane: arrays of points, distances, and which nodes are in range of each other."""

__all__: list[str] = []
