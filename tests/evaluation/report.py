"""Markdown tables of scores."""

from dataclasses import dataclass

import numpy as np

from .corpus import Item

Scores = list[dict[str, float]]

DIGITS = {"PESQ": 3, "STOI": 3, "SNR": 2, "pitch": 1}
FIGURES = {
    "pitch": "Pitch error in % (the paper's figure 8)",
    "SNR": "Overall SNR in dB (figure 11)",
    "PESQ": "PESQ (figure 12)",
    "STOI": "STOI",
}


@dataclass
class Row:
    name: str
    noisy: Scores
    clean: Scores
    pitch_corpus: Scores


def mean(scores: Scores, measure: str) -> str:
    values = [one[measure] for one in scores if measure in one]
    return f"{np.mean(values):.{DIGITS[measure]}f}" if values else ""


def table(title: str, header: list[str], rows: list[list[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = [header, ["-" * width for width in widths], *rows]
    padded = (map(str.ljust, line, widths) for line in lines)
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in padded)


def by_condition(measure: str, items: list[Item], rows: list[Row]) -> str:
    conditions = sorted({(item.noise, item.snr) for item in items})
    lines = []
    for row in rows:
        pairs = list(zip(items, row.noisy, strict=True))
        groups = ([s for item, s in pairs if (item.noise, item.snr) == c] for c in conditions)
        if mean(row.noisy, measure):
            lines.append([row.name, *(mean(group, measure) for group in groups)])
    return table(FIGURES[measure], ["system", *(f"{n} {snr}" for n, snr in conditions)], lines)


def summary(items: list[Item], rows: list[Row]) -> str:
    header = ["system", "PESQ", "STOI", "SNR dB", "pitch error %", "clean PESQ", "pitch corpus %"]
    lines = [
        [
            row.name,
            *(mean(row.noisy, measure) for measure in DIGITS),
            mean(row.clean, "PESQ"),
            mean(row.pitch_corpus, "pitch"),
        ]
        for row in rows
    ]
    return table(f"Means over {len(items)} noisy files", header, lines)
