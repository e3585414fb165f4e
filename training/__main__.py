"""Trains the network of method=neural on folders of speech and noise.

Run it again with the same arguments to resume from the last checkpoint.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import torch
from tqdm import tqdm

from . import corpus, holdout
from .batches import batches
from .export import export
from .features import Core
from .losses import WEIGHTS, losses
from .model import Network, initial_state
from .optimiser import Optimiser

STREAMS = 24
CHECKPOINT_STEPS = 1000
WARM_UP_STEPS = 60


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="training/run", description=__doc__)
    parser.add_argument("speech", type=Path, help="folder of clean speech, one speaker per file")
    parser.add_argument("noise", type=Path, help="folder of noise")
    parser.add_argument("out", type=Path, help="folder for checkpoints, weights and held-out data")
    parser.add_argument("--extractor", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--steps", type=int, default=7500, help="default %(default)s")
    parser.add_argument("--rate", type=float, default=3e-3, help="peak learning rate")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--labels", type=Path, help="cache of pitch labels, to share between runs")
    parser.add_argument(
        "--without",
        action="append",
        default=[],
        choices=["comb", "bins", "envelope", "loudness"],
        help="leave out a part of the network or of the loss, to measure it",
    )
    return parser.parse_args()


def rate_at(step: int, steps: int) -> float:
    """Share of the peak rate: a short rise, a plateau, and a fall over the last 70 %."""
    return min((step + 1) / WARM_UP_STEPS, 1, (steps - step) / (0.7 * steps))


def resume(path: Path, recipe: dict[str, Any], network: Network, optimiser: Optimiser) -> int:
    """Returns the number of steps already done."""
    if not path.exists():
        return 0
    saved = torch.load(path)
    if saved["recipe"] != recipe:
        raise SystemExit(f"{path} was made with {saved['recipe']}: use those, or another folder")
    network.load_state_dict(saved["network"])
    optimiser.load_state_dict(saved["optimiser"])
    return int(saved["step"])


def train(args: argparse.Namespace, core: Core, data: corpus.Corpus, network: Network) -> None:
    optimiser = Optimiser(network)
    checkpoint = args.out / "checkpoint.pt"
    recipe = {name: getattr(args, name) for name in ("steps", "rate", "seed", "without")}
    done = resume(checkpoint, recipe, network, optimiser)
    weights = {name: weight for name, weight in WEIGHTS.items() if name not in args.without}
    progress = tqdm(desc="training", total=args.steps, initial=done, mininterval=5)
    for first in range(done, args.steps, CHECKPOINT_STEPS):
        # Streams start afresh at each checkpoint, so a resumed run equals an unbroken one.
        source = batches(np.random.default_rng([args.seed, first]), core, data, STREAMS)
        state = initial_state(STREAMS)
        steps = range(first, min(first + CHECKPOINT_STEPS, args.steps))
        means = dict.fromkeys(WEIGHTS, 0.0)
        for step, batch in zip(steps, source, strict=False):
            estimate = network(batch, state)
            state = estimate.state
            terms = losses(estimate, batch)
            network.zero_grad()
            torch.autograd.backward([weight * terms[name] for name, weight in weights.items()])
            torch.nn.utils.clip_grad_norm_(network.parameters(), 2, error_if_nonfinite=True)
            optimiser.step(args.rate * rate_at(step, args.steps))
            for name, term in terms.items():
                means[name] += term.item() / len(steps)
            progress.update()
        progress.write(f"{steps.stop}: " + ", ".join(f"{k} {v:.4f}" for k, v in means.items()))
        saved = {"network": network.state_dict(), "optimiser": optimiser.state_dict()}
        torch.save({**saved, "recipe": recipe, "step": steps.stop}, checkpoint.with_suffix(".part"))
        checkpoint.with_suffix(".part").replace(checkpoint)
    progress.close()


def main() -> None:
    args = parse_arguments()
    labels = args.labels or args.out / "labels"
    data = corpus.load(args.speech, args.noise, labels, held_out=False)
    holdout.write(corpus.load(args.speech, args.noise, labels, held_out=True), args.out / "holdout")

    torch.set_num_threads(args.threads)
    torch.set_flush_denormal(True)
    torch.manual_seed(args.seed)
    core = Core(args.extractor)
    network = Network(core.band_responses(), "comb" not in args.without, "bins" not in args.without)
    train(args, core, data, network)
    export(network, core, args.out)
    print(f"wrote weights.bin, network_reference.bin and holdout/ in {args.out}")


if __name__ == "__main__":
    main()
