"""Check an index's checksums, and count each pattern's hits on the forward strand."""

import argparse
import os
import sys
from pathlib import Path

from tray_reader.checks import FormatError
from tray_reader.index import Index


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 tools/reader", description=__doc__)
    parser.add_argument("index", type=Path)
    parser.add_argument("patterns", nargs="*", help="text; for tokens, numbers such as '464 13'")
    arguments = parser.parse_args()
    try:
        index = Index(arguments.index)
        for pattern in arguments.patterns:
            if index.alphabet in ("u16", "u32"):
                symbols = [int(token) for token in pattern.split()]
            else:
                symbols = list(os.fsencode(pattern))
            print(pattern, index.count(symbols), sep="\t")
    except (FormatError, OSError, ValueError) as error:
        sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
