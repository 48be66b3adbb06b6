"""The one exception and the one warning that the library raises."""

__all__ = ["CameraError", "CameraWarning"]


class CameraError(ValueError):
    """Bad input. The message names the parameter and the remedy."""


class CameraWarning(UserWarning):
    """The work was done, but the result differs from what was asked in the way described."""
