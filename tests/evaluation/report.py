"""Markdown tables of scores."""

import numpy as np
from scipy import stats

from .corpus import Band, Corpus
from .measures import DNSMOS_PARTS, Score, area_under_roc
from .scoring import Row

DIGITS = {"pesq": 3, "stoi": 3, "snr": 2, "si-sdr": 2, "pitch": 1} | dict.fromkeys(DNSMOS_PARTS, 2)
FIGURES = {
    "pitch": "Pitch error in % (the paper's figure 8)",
    "snr": "Overall SNR in dB (figure 11)",
    "pesq": "PESQ (figure 12)",
    "stoi": "STOI",
}
SIGNIFICANCE = 0.05


def values(scores: list[Score], measure: str) -> list[float]:
    return [one.values[measure] for one in scores if measure in one.values]


def mean(scores: list[Score], measure: str) -> str:
    found = values(scores, measure)
    return f"{np.mean(found):.{DIGITS[measure]}f}" if found else ""


def pooled_auc(scores: list[Score]) -> str:
    truth = np.concatenate([one.holds_speech for one in scores])
    area = area_under_roc(truth, np.concatenate([one.speech_probability for one in scores]))
    return "" if area is None else f"{area:.3f}"


def median_latency(scores: list[Score]) -> str:
    found = values(scores, "latency")
    return f"{np.median(found):.0f}" if found else ""


def table(title: str, rows: list[dict[str, str]]) -> str:
    """Leaves out the empty columns, and the rows with nothing but a name."""
    rows = [row for row in rows if any(list(row.values())[1:])]
    if not rows:
        return ""
    header = [heading for heading in rows[0] if any(row[heading] for row in rows)]
    cells = [[row[heading] for heading in header] for row in rows]
    widths = [max(map(len, column)) for column in zip(header, *cells, strict=True)]
    lines = [header, ["-" * width for width in widths], *cells]
    padded = (map(str.ljust, line, widths, strict=True) for line in lines)
    return f"## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in padded)


def by_condition(corpus: Corpus, row: Row) -> dict[str, list[Score]]:
    pairs = sorted(zip(corpus.items, row.noisy, strict=True), key=lambda p: (p[0].noise, p[0].snr))
    groups: dict[str, list[Score]] = {}
    for item, one in pairs:
        groups.setdefault(f"{item.noise} {item.snr}", []).append(one)
    return groups


def figure(measure: str, corpus: Corpus, rows: list[Row]) -> str:
    lines = [
        {"system": row.name}
        | {name: mean(group, measure) for name, group in by_condition(corpus, row).items()}
        for row in rows
    ]
    return table(FIGURES[measure], lines)


def paired_difference(first: list[Score], second: list[Score], measure: str) -> str:
    differences = np.subtract(values(first, measure), values(second, measure))
    if len(differences) < 2:
        return ""
    p = stats.ttest_1samp(differences, 0).pvalue
    star = "*" if p < SIGNIFICANCE else ""
    return f"{differences.mean():+.{DIGITS[measure]}f}{star} (p {p:.3f})"


def t_tests(corpus: Corpus, rows: list[Row]) -> str:
    groups = {row.system: by_condition(corpus, row) for row in rows}
    if not {"method-4", "method-5"} <= set(groups):
        return ""
    ours, rival = groups["method-4"], groups["method-5"]
    lines = [
        {"measure": heading}
        | {name: paired_difference(ours[name], rival[name], measure) for name in ours}
        for measure, heading in (("snr", "SNR dB"), ("pesq", "PESQ"))
    ]
    return table(f"Method 4 minus method 5 (* for p < {SIGNIFICANCE} in a paired t-test)", lines)


def means(corpus: Corpus, rows: list[Row]) -> str:
    pesq = "wideband PESQ" if corpus.band is Band.WIDE else "PESQ"
    lines = [
        {
            "system": row.name,
            pesq: mean(row.noisy, "pesq"),
            "STOI": mean(row.noisy, "stoi"),
            "SNR dB": mean(row.noisy, "snr"),
            "SI-SDR dB": mean(row.noisy, "si-sdr"),
            "pitch error %": mean(row.noisy, "pitch"),
            f"clean {pesq}": mean(row.clean, "pesq"),
            "pitch corpus %": mean(row.pitch_corpus, "pitch"),
            "speech AUC": pooled_auc(row.noisy),
            **{part.replace("dnsmos-", "DNSMOS "): mean(row.noisy, part) for part in DNSMOS_PARTS},
            "latency ms": median_latency(row.noisy),
        }
        for row in rows
    ]
    title = f"Means over {len(corpus.items)} noisy files ({corpus.name}, {corpus.band.value})"
    return table(title, lines)


def tables(corpus: Corpus, rows: list[Row]) -> list[str]:
    found = []
    if corpus.band is Band.TELEPHONE:
        found = [*(figure(measure, corpus, rows) for measure in FIGURES), t_tests(corpus, rows)]
    return [text for text in (*found, means(corpus, rows)) if text]
