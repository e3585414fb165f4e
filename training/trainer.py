"""The training loop, which each worker runs on its own batches."""

import multiprocessing
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import torch
from tqdm import tqdm

from .batches import batches
from .corpus import Corpus
from .export import export, restore
from .features import LOW_LATENCY, NORMAL, Latency
from .losses import WEIGHTS, losses
from .model import Network, State
from .optimiser import Optimiser

STREAMS = 16  # per worker
CHECKPOINT_STEPS = 1000
WARM_UP_STEPS = 60
LOW_LATENCY_STEP_SHARE = 1 / 6  # of the recipe's
LOW_LATENCY_RATE_SHARE = 0.4


@dataclass(frozen=True)
class Recipe:
    steps: int = 18000
    rate: float = 4e-3
    seed: int = 1
    workers: int = 2


class Team:
    """Averages the workers' gradients, so that their copies of the network stay equal."""

    def __init__(self, workers: int, network: Network) -> None:
        self.barrier = multiprocessing.Barrier(workers)
        self.sizes = [parameter.numel() for parameter in network.parameters()]
        self.gradients = torch.zeros(2, workers, sum(self.sizes)).share_memory_()
        self.turn = 0  # of two sets, so that nobody overwrites what another still reads

    def average(self, worker: int, network: Network) -> None:
        self.turn = 1 - self.turn
        own = [torch.zeros_like(p) if p.grad is None else p.grad for p in network.parameters()]
        torch.cat([gradient.flatten() for gradient in own], out=self.gradients[self.turn, worker])
        self.barrier.wait()
        means = self.gradients[self.turn].mean(0).split(self.sizes)
        for parameter, mean in zip(network.parameters(), means, strict=True):
            parameter.grad = mean.view_as(parameter)


def rate_at(step: int, steps: int) -> float:
    """Share of the peak rate: a short rise, a plateau, and a fall over the last 70 %."""
    return min((step + 1) / WARM_UP_STEPS, 1, (steps - step) / (0.7 * steps))


def resume(path: Path, recipe: Recipe, network: Network, optimiser: Optimiser) -> int:
    """Returns the number of steps already done."""
    if not path.exists():
        return 0
    saved = torch.load(path)
    if saved["recipe"] != asdict(recipe):
        raise SystemExit(f"{path} was made with {saved['recipe']}: use those, or another folder")
    network.load_state_dict(saved["network"])
    optimiser.load_state_dict(saved["optimiser"])
    return int(saved["step"])


def save(path: Path, recipe: Recipe, network: Network, optimiser: Optimiser, step: int) -> None:
    states = {"network": network.state_dict(), "optimiser": optimiser.state_dict()}
    torch.save({**states, "recipe": asdict(recipe), "step": step}, path.with_suffix(".part"))
    path.with_suffix(".part").replace(path)


def train(
    worker: int,
    team: Team,
    recipe: Recipe,
    network: Network,
    data: Corpus,
    out: Path,
    has_normal_weights: bool,
) -> None:
    """With `has_normal_weights` the network already holds what the first stage would give."""

    def run_stage(latency: Latency, steps: int, peak_rate: float) -> None:
        optimiser, checkpoint = Optimiser(network), out / f"{latency.name}.pt"
        done = resume(checkpoint, recipe, network, optimiser)
        progress = tqdm(None, latency.name, steps, initial=done, mininterval=10, disable=worker > 0)
        for first in range(done, steps, CHECKPOINT_STEPS):
            # Streams start afresh at each checkpoint, so a resumed run equals an unbroken one.
            rng = np.random.default_rng([recipe.seed, latency.hop, first, worker])
            state, span = State.initial(STREAMS), range(first, min(first + CHECKPOINT_STEPS, steps))
            means = dict.fromkeys(WEIGHTS, 0.0)
            for step, batch in zip(span, batches(rng, data, latency, STREAMS), strict=False):
                estimate = network(batch, latency, state)
                state, terms = estimate.state, losses(estimate, batch)
                network.zero_grad()
                torch.autograd.backward([WEIGHTS[name] * term for name, term in terms.items()])
                team.average(worker, network)
                torch.nn.utils.clip_grad_norm_(network.parameters(), 2, error_if_nonfinite=True)
                optimiser.step(peak_rate * rate_at(step, steps))
                for name, term in terms.items():
                    means[name] += term.item() / len(span)
                progress.update()
            if worker == 0:
                progress.write(
                    f"{span.stop}: " + ", ".join(f"{k} {v:.4f}" for k, v in means.items())
                )
                export(network, latency, out)
                save(checkpoint, recipe, network, optimiser, span.stop)
        progress.close()

    out.mkdir(parents=True, exist_ok=True)
    if not has_normal_weights:
        run_stage(NORMAL, recipe.steps, recipe.rate)
        team.barrier.wait()
        # From the rounded weights, so that the file alone is enough to repeat the second stage.
        restore(network, out / "weights" / f"{NORMAL.name}.bin")
    steps = max(round(LOW_LATENCY_STEP_SHARE * recipe.steps), 1)
    run_stage(LOW_LATENCY, steps, LOW_LATENCY_RATE_SHARE * recipe.rate)
