"""Times the Python package's `count_many`: `python_driver.py INDEX str|bytes|array`.

It speaks the protocol of `common/src/protocol.rs`, and knows only the request `count`.
"""

import sys
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import suftray


def mix(values: NDArray[np.uint64]) -> NDArray[np.uint64]:
    values = (values ^ (values >> np.uint64(30))) * np.uint64(0xBF58_476D_1CE4_E5B9)
    values = (values ^ (values >> np.uint64(27))) * np.uint64(0x94D0_49BB_1331_11EB)
    return values ^ (values >> np.uint64(31))


def read(path: Path, width: int, form: str) -> list[str] | list[bytes] | NDArray[np.uint8]:
    flat = path.read_bytes()
    if form == "array":
        return np.frombuffer(flat, np.uint8).reshape(-1, width)
    patterns = [flat[at : at + width] for at in range(0, len(flat), width)]
    return [pattern.decode() for pattern in patterns] if form == "str" else patterns


def main(path: str, form: str) -> None:
    index = suftray.open(path)
    print("ready", flush=True)
    for request in sys.stdin:
        _, file, width = request.split("\t")
        patterns = read(Path(file), int(width), form)
        start = time.perf_counter()
        counts = index.count_many(patterns, strand="forward")
        seconds = time.perf_counter() - start
        # Freed before the answer, so that it does not run beside the next contestant.
        del patterns
        digest = mix(mix(np.arange(len(counts), dtype=np.uint64)) ^ counts.astype(np.uint64)).sum()
        print(seconds, counts.sum(), digest, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
