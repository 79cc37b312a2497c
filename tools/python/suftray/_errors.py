"""Exceptions and warnings. What the operating system refuses is a plain `OSError`."""

import sys
import warnings
from types import FrameType


class Error(Exception):
    """The base of suftray's own exceptions."""


class UsageError(Error, ValueError):
    """An option, or a request that makes no sense for this index."""


class PatternError(Error, ValueError):
    """A pattern is not a string over the index's alphabet."""


class InputError(Error, ValueError):
    """An input cannot be indexed as it stands."""


class UnknownRecordError(Error, LookupError):
    """The index has no record of this name."""


class NotAnIndexError(Error):
    """The path holds something else."""


class DamagedError(Error):
    """A file of the index does not hold what was written to it."""


class NewerFormatError(Error):
    """The index was written by a later release."""


class BusyError(Error):
    """Another writer holds the index, and `wait` is false."""


class BudgetError(Error):
    """The work cannot be done within `memory`."""


class SuftrayWarning(UserWarning):
    """The work was done, but perhaps not as it was meant."""


def warn(message: str) -> None:
    """Warns from the line that called into the package."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SuftrayWarning, stacklevel=level)
