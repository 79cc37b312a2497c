"""A persistent exact-match index for genomes, proteins, text and tokens.

>>> import suftray
>>> suftray.build("genome.idx", "genome.fa.gz")
>>> suftray.open("genome.idx").count("GAATTC")
"""

from ._errors import (
    BudgetError,
    BusyError,
    DamagedError,
    Error,
    InputError,
    NewerFormatError,
    NotAnIndexError,
    PatternError,
    SuftrayWarning,
    UnknownRecordError,
    UsageError,
)
from ._index import Index, open
from ._native import VERSION as _VERSION
from ._results import Hit, Record, Smem
from ._writing import append, build, compact, extend, merge, remove

__version__ = _VERSION
__all__ = [
    "BudgetError",
    "BusyError",
    "DamagedError",
    "Error",
    "Hit",
    "Index",
    "InputError",
    "NewerFormatError",
    "NotAnIndexError",
    "PatternError",
    "Record",
    "Smem",
    "SuftrayWarning",
    "UnknownRecordError",
    "UsageError",
    "append",
    "build",
    "compact",
    "extend",
    "merge",
    "open",
    "remove",
]

# Pickles and tracebacks name the public place, so the private modules are free to change.
for _name in __all__:
    globals()[_name].__module__ = __name__
