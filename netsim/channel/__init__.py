"""The data channel: fading, eavesdroppers, and each packet's verdict."""

__all__: list[str] = []
