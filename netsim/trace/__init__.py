"""What happened, as records: making them, storing them, and reading them back."""

__all__: list[str] = []
