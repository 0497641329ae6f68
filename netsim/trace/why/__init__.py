"""Why a packet goes where it goes, worked out from a trace's records alone."""

__all__: list[str] = []
