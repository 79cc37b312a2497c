"""The paper's bound of O(m + log |Σ|), checked by counting steps instead of timing them."""

from collections.abc import Iterator
from itertools import product

from ..bench import Bench, Suite
from ..errors import require_agreement
from ..patterns import Kind
from ..plot import side_by_side
from ..report import Checked, Result, Row, amount, at_most, number
from ..texts import Text

# The c of c·(m + log |Σ|).
_STEP_FACTOR = 7
_LOG_ALPHABET_SIZE = {"dna": 2, "bytes": 8}
_SHAPES = ("random", "random-bytes", "one-letter", "fibonacci", "tandem", "records-of-20")
_KINDS: tuple[Kind, ...] = ("present", "near-misses")
# Short patterns are where a term that grows with n would show most.
_LENGTHS = (4, 8, 16, 64)
_PATTERNS = 2_000
_PLAIN = "plain suffix array"


def _worst_factors(bench: Bench, text: Text, longest: int) -> dict[str, float]:
    """For each side, the most steps of any one search, over m + log |Σ|."""
    worst = {"suftray": 0.0, _PLAIN: 0.0}
    with bench.suftray_driver(text) as ours, bench.peers.libsais(text) as plain:
        plain.ask("sort", 1)
        for kind, length in product(_KINDS, (m for m in _LENGTHS if m <= longest)):
            request = ("steps", *bench.patterns.flat(text, length, _PATTERNS, kind))
            answers = {"suftray": ours.ask(*request), _PLAIN: plain.ask(*request)}
            digests = {side: answer.digest for side, answer in answers.items()}
            require_agreement(f"the counts of {kind} {length}-mers in {text.name}", digests)
            bound = length + _LOG_ALPHABET_SIZE[text.alphabet]
            worst = {side: max(worst[side], answers[side].total / bound) for side in worst}
    return worst


def _run(bench: Bench) -> Iterator[Result]:
    sizes = [bench.size(10_000, quick=200) * 10**power for power in range(4)]
    panels: dict[str, dict[str, list[float]]] = {"suftray": {}, _PLAIN: {}}
    for shape in _SHAPES:
        longest = 20 if shape == "records-of-20" else max(_LENGTHS)
        factors = [_worst_factors(bench, bench.texts.shaped(shape, n), longest) for n in sizes]
        for side, lines in panels.items():
            lines[shape] = [factor[side] for factor in factors]
        detail = "; ".join(
            f"{side}: {', '.join(map(number, lines[shape]))}" for side, lines in panels.items()
        )
        figure = f"{shape}, n from {amount(sizes[0])} to {amount(sizes[-1])}: the largest c"
        yield Row(figure, max(panels["suftray"][shape]), "", at_most(_STEP_FACTOR), detail)

    plot = bench.workspace.plots / ("steps-quick.svg" if bench.quick else "steps.svg")
    title = "The most steps of one search, divided by m + log |Σ|"
    plot.write_text(side_by_side(title, "symbols in the text", sizes, panels), encoding="utf-8")
    yield Checked(
        "both give the same counts", f"the plot is plots/{plot.name} in the work directory"
    )


SUITE = Suite("steps", "Counted steps against c·(m + log |Σ|), as the text grows", _run)
