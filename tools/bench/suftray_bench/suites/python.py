"""`count_many` from Python, against the same call from Rust."""

from collections.abc import Iterator
from contextlib import ExitStack

from ..bench import Bench, Suite
from ..driver import Driver, race
from ..programs import DRIVERS
from ..report import Result, at_most, time_ratio

_FORMS = {"str": "a list of `str`", "bytes": "a list of `bytes`", "array": "the rows of an array"}


def _run(bench: Bench) -> Iterator[Result]:
    text = bench.texts.chrx
    command = [bench.programs.python, DRIVERS / "python_driver.py", bench.indexes.get(text)]
    with ExitStack() as stack:
        drivers = {form: stack.enter_context(Driver([*command, form])) for form in _FORMS}
        drivers["Rust"] = stack.enter_context(bench.suftray_driver(text))
        for length in (32, 150):
            patterns = bench.patterns.flat(text, length, bench.batch)
            times, _ = race(bench.repeats, drivers, "count", *patterns)
            each = {name: seconds / bench.batch for name, seconds in times.items()}
            for form, words in _FORMS.items():
                figure = f"{bench.batch:,} present {length}-mers as {words}: time against Rust"
                yield time_ratio(figure, each[form], each["Rust"], at_most(1.5))


SUITE = Suite(
    "python",
    "`count_many` from Python on chrX, one thread and one strand, against the Rust call",
    _run,
    lambda texts: [texts.chrx],
)
