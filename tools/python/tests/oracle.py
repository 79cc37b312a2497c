"""Searches by scanning, with nothing from the package."""

import random

CODES = {"A": "A", "C": "C", "G": "G", "T": "T", "R": "AG", "Y": "CT", "N": "ACGT"}


def reverse_complement(letters):
    return letters[::-1].translate(str.maketrans("ACGTRYacgtry", "TGCAYRtgcayr"))


def locate(records, pattern, strand="both", iupac=False, mismatches=0):
    forms = {"+": pattern.upper(), "-": reverse_complement(pattern.upper())}
    hits = []
    for name, text in records.items():
        for start in range(len(text) - len(pattern) + 1):
            window = text[start : start + len(pattern)].upper()
            for sign in {"both": "+-", "forward": "+", "reverse": "-"}[strand]:
                pairs = zip(window, forms[sign], strict=True)
                wrong = sum(base not in (CODES[code] if iupac else code) for base, code in pairs)
                if wrong <= mismatches and "N" not in window:
                    hits.append((name, start, start + len(pattern), wrong, sign))
    return hits


def count(records, pattern, **options):
    return len(locate(records, pattern, **options))


def smems(records, read, min_length):
    text = "|".join(records.values()).upper()
    text += "|" + reverse_complement(text)
    spans = [(a, b) for b in range(len(read) + 1) for a in range(b) if read[a:b] in text]
    return sorted(
        (a, b, count(records, read[a:b]))
        for a, b in spans
        if b - a >= min_length and not any(c <= a and b <= d and d - c > b - a for c, d in spans)
    )


def occurrences(symbols, pattern):
    """In any sequence, on its one strand."""
    return sum(symbols[at : at + len(pattern)] == pattern for at in range(len(symbols)))


def dna(seed, length):
    return random.Random(seed).randbytes(length).translate(b"ACGT" * 64).decode()
