"""The package's own category of warnings."""

import sys
import warnings


class HypertideWarning(UserWarning):
    """Data may have been misread, or is partly unused or lost. The message names what settles it.

    `warnings.simplefilter("error", hypertide.HypertideWarning)` turns each into an error.
    """

    __module__ = "hypertide"


def warn(*messages: str) -> None:
    """Give each as a warning about the first line outside this package."""
    for message in messages:
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            level, frame = level + 1, frame.f_back
        warnings.warn(message, HypertideWarning, stacklevel=level)
