"""Trains the network of method=neural: in general, and from there for each of its uses.

Run it again with the same arguments to resume from the last checkpoint.
"""

import argparse
from pathlib import Path

import torch
from torch.multiprocessing.spawn import ProcessExitedException, start_processes
from tqdm import tqdm

from . import corpus, holdout
from .model import Network
from .trainer import START_METHOD, Recipe, Team, train


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="training/run", description=__doc__)
    add = parser.add_argument
    add("data", type=Path, help="holds the folders speech, noise and rooms, and held-out like it")
    add("out", type=Path, help="folder for the weights, the progress and the held-out corpora")
    add("--steps", type=int, default=Recipe.steps, help="default %(default)s")
    add("--rate", type=float, default=Recipe.rate, help="peak learning rate")
    add("--seed", type=int, default=Recipe.seed)
    add("--workers", type=int, default=Recipe.workers, help="processes, each with its own batch")
    add("--labels", type=Path, help="cache of labelled speech, to share between runs")
    return parser.parse_args()


def main() -> None:
    args = parse_arguments()
    tqdm.monitor_interval = 0  # its thread could hold a lock at the fork
    torch.set_num_threads(1)
    torch.manual_seed(args.seed)
    network, recipe = Network(), Recipe(args.steps, args.rate, args.seed, args.workers)

    labels = args.labels or args.out / "labels"
    data = corpus.load(args.data, labels)
    if (args.data / "held-out").is_dir():
        holdout.write(corpus.load(args.data / "held-out", labels), args.out / "held-out")

    torch.set_flush_denormal(True)
    shared = (Team(args.workers, network), recipe, network, data, args.out)
    try:
        start_processes(train, shared, args.workers, start_method=START_METHOD)
    except ProcessExitedException as error:
        raise SystemExit(f"training stopped: {error}") from error
    print(f"wrote weights/ and references/ in {args.out}")


if __name__ == "__main__":
    main()
