"""The truth that nodes never see: the clock, where nodes are, and what happens to them."""

__all__: list[str] = []
