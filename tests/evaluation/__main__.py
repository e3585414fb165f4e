"""Scores the built elements beside their peers, and prints the results as tables."""

import argparse
import sys
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path

from . import cache, pictures, report
from .audio import EvaluationError
from .corpus import Band, Corpus, Item, find_corpora, find_pitch_corpus
from .measures import MEASURES
from .scoring import Row, evaluate
from .systems import SYSTEMS, element


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above 0")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    systems = dict.fromkeys(name for names in SYSTEMS.values() for name in names)
    measures = dict.fromkeys(name for names in MEASURES.values() for name in names)
    parser = argparse.ArgumentParser(prog="tests/evaluate", description=__doc__)
    add = parser.add_argument
    add(
        "folders",
        type=Path,
        nargs="+",
        help="hold sp01.wav, sp01_car_sn0.wav and so on, which are scored at 8 kHz; or folders "
        "named like clean and noisy with files of the same names, scored at their own rate",
    )
    add("--pitch-corpus", type=Path, metavar="FOLDER", help="clean NAME.wav with NAME.csv, as FDA")
    add("--noises", nargs="+", metavar="NAME", help="default: all that are there")
    add("--snrs", type=int, nargs="+", default=[0, 5, 10], metavar="DB", help="default: 0 5 10")
    of_all = "of %(choices)s; default: all"
    add("--systems", nargs="*", choices=systems, metavar="NAME", help=of_all)
    add("--measures", nargs="+", type=str.lower, choices=measures, metavar="NAME", help=of_all)
    add("--element", action="append", default=[], metavar="PROPERTIES", help="one more setting")
    add("--pictures", type=Path, metavar="FOLDER", help="draw one sentence in each condition")
    add("--sentence", help=f"which one; default: {pictures.TELEPHONE_SENTENCE}, or the first pair")
    add(
        "--cache",
        type=Path,
        default=cache.DEFAULT_FOLDER,
        metavar="FOLDER",
        help=f"keeps what is slow to compute; default: {cache.DEFAULT_FOLDER.name} in the checkout",
    )
    add("--jobs", type=positive, help="default: one per core")
    return parser.parse_args()


def check_choices(args: argparse.Namespace, corpora: list[Corpus]) -> None:
    if args.pitch_corpus and all(corpus.band is Band.WIDE for corpus in corpora):
        raise EvaluationError("--pitch-corpus needs a telephone band corpus beside it")
    for chosen, by_band in ((args.systems, SYSTEMS), (args.measures, MEASURES)):
        offered = [name for corpus in corpora for name in by_band[corpus.band]]
        for name in chosen or []:
            if name not in offered:
                raise EvaluationError(
                    f"{name} is not for a {corpora[0].band.value} corpus; "
                    f"choose from {', '.join(dict.fromkeys(offered))}"
                )


def score_corpus(
    pool: Executor, args: argparse.Namespace, corpus: Corpus, pitch_corpus: list[Item]
) -> list[Row]:
    offered = SYSTEMS[corpus.band]
    names = offered if args.systems is None else args.systems
    systems = {name: offered[name] for name in names if name in offered}
    systems |= {properties: element(corpus.band, properties) for properties in args.element}
    measures = {name for name in MEASURES[corpus.band] if name in (args.measures or [name])}
    return [
        evaluate(pool, name, system, corpus, pitch_corpus, measures)
        for name, system in systems.items()
        if measures and ("pitch" in measures or not system.pitch_only)
    ]


def main(args: argparse.Namespace) -> None:
    corpora = find_corpora(args.folders, args.noises, args.snrs)
    pitch_corpus = find_pitch_corpus(args.pitch_corpus) if args.pitch_corpus else []
    check_choices(args, corpora)
    if args.pictures:
        pictures.save_all(args.pictures, corpora, args.sentence)
    printed = False
    with ProcessPoolExecutor(args.jobs, initializer=cache.keep_in, initargs=(args.cache,)) as pool:
        for corpus in corpora:
            for table in report.tables(corpus, score_corpus(pool, args, corpus, pitch_corpus)):
                print(table, flush=True)
                printed = True
    if not printed and (args.systems != [] or args.element):
        raise EvaluationError("none of these measures applies to these systems")


if __name__ == "__main__":
    try:
        main(parse_arguments())
    except EvaluationError as error:
        sys.exit(f"evaluate: {error}")
