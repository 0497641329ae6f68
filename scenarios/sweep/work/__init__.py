"""Making the runs, and keeping them."""

__all__: list[str] = []
