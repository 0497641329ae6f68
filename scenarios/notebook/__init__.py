"""What a notebook gets: frames, displays and a progress bar. It all works from plain data."""

__all__: list[str] = []
