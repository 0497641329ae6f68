"""A reader for each kind of file. Each yields a `Listing`, and gives its cells no meaning."""

__all__: list[str] = []
