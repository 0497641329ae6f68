"""Centralised routes for unequal powers."""

__all__: list[str] = []
