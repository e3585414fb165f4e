"""Scores the built element beside its peers, and prints the paper's figures as tables."""

import argparse
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from tqdm import tqdm

from . import corpus, pictures, report
from .corpus import EvaluationError, Item
from .measures import score
from .systems import SYSTEMS, Result, Runner, element


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/evaluate", description=__doc__)
    add = parser.add_argument
    add("folders", type=Path, nargs="+", help="hold sp01.wav, sp01_car_sn0.wav and so on")
    add("--pitch-corpus", type=Path, metavar="FOLDER", help="clean NAME.wav with NAME.csv, as FDA")
    add("--noises", nargs="+", metavar="NAME", help="default: all that are there")
    add("--snrs", type=int, nargs="+", default=[0, 5, 10], metavar="DB", help="default: 0 5 10")
    add("--systems", nargs="*", choices=SYSTEMS, default=list(SYSTEMS), help="default: all")
    add("--element", action="append", default=[], metavar="PROPERTIES", help="one more setting")
    add("--pictures", type=Path, metavar="FOLDER", help="draw one sentence in each condition")
    add("--sentence", default="sp24", help="which one to draw; default: %(default)s")
    add("--jobs", type=int, help="default: one per core")
    return parser.parse_args()


def score_all(
    pool: Executor, label: str, runner: Runner, items: list[Item], *measures: str
) -> report.Scores:
    scores = pool.map(partial(score, runner, frozenset(measures)), items)
    return list(tqdm(scores, label, len(items), leave=False, mininterval=1))


def best_setting(pool: Executor, name: str, settings: dict[str, Runner], items: list[Item]) -> str:
    """By PESQ, or for a pitch tracker by its error."""

    def merit(setting: str) -> float:
        scores = score_all(pool, f"{name} {setting}", settings[setting], items, "PESQ", "pitch")
        return float(np.mean([one["PESQ"] if "PESQ" in one else -one["pitch"] for one in scores]))

    return max(settings, key=merit) if len(settings) > 1 else next(iter(settings))


def evaluate(
    pool: Executor, name: str, settings: dict[str, Runner], items: list[Item], spoken: list[Item]
) -> report.Row:
    setting = best_setting(pool, name, settings, items)
    runner = settings[setting]
    row = report.Row(
        f"{name} ({setting})" if setting else name,
        score_all(pool, name, runner, items, *report.DIGITS),
        score_all(pool, f"{name}, clean", runner, corpus.clean_sentences(items), "PESQ"),
        [],
    )
    if spoken and "pitch" in row.noisy[0]:
        runner = settings[best_setting(pool, name, settings, spoken)]
        row.pitch_corpus = score_all(pool, f"{name}, pitch corpus", runner, spoken, "pitch")
    return row


def draw_pictures(folder: Path, sentence: str, items: list[Item]) -> None:
    chosen = [item for item in items if item.clean.stem == sentence]
    if not chosen:
        raise EvaluationError(f"no sentence {sentence} to draw; name another with --sentence")
    for item in tqdm(chosen, "pictures", leave=False):
        noisy = corpus.read_audio(item.noisy)
        results = {"clean": Result(corpus.read_audio(item.clean)), "noisy": Result(noisy)}
        results |= {name: SYSTEMS[name][""](noisy) for name in ("classic", "neural")}
        pictures.draw(folder / f"{item.noisy.stem}.png", results, corpus.reference_pitch(item))


def main(args: argparse.Namespace) -> None:
    items = corpus.find_mixtures(args.folders, args.noises, args.snrs)
    spoken = corpus.find_pitch_corpus(args.pitch_corpus) if args.pitch_corpus else []
    if args.pictures:
        draw_pictures(args.pictures, args.sentence, items)
    systems = {name: SYSTEMS[name] for name in args.systems}
    systems |= {properties: element(properties) for properties in args.element}
    with ProcessPoolExecutor(args.jobs) as pool:
        rows = [evaluate(pool, name, settings, items, spoken) for name, settings in systems.items()]
    if rows:
        for measure in report.FIGURES:
            print(report.by_condition(measure, items, rows))
        print(report.summary(items, rows))


if __name__ == "__main__":
    try:
        main(parse_arguments())
    except EvaluationError as error:
        sys.exit(f"evaluate: {error}")
