"""The training loop, which each worker runs on its own batches."""

import json
import multiprocessing
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Never

import numpy as np
import torch
from tqdm import tqdm

from .batches import batches
from .corpus import Corpus
from .emphasis import (
    CALLS,
    CALLS_ENDING,
    CALLS_FINISH,
    GENERAL,
    TELEPHONE,
    TELEPHONE_ENDING,
    TELEPHONE_FINISH,
    WIDE,
    WIDE_ENDING,
    WIDE_FINISH,
    Emphasis,
)
from .export import export, restore
from .features import LOW_LATENCY, NORMAL, Latency
from .files import write_whole
from .losses import WEIGHTS, losses
from .model import Network, State
from .optimiser import Optimiser

STREAMS = 16  # per worker
CHECKPOINT_STEPS = 1000
WARM_UP_STEPS = 60
RESTART_STEPS = 10  # in which a new optimiser finds its moments
ENDING_SHARE = 1 / 6  # of a phase's steps
PROGRESS = "progress.json"
START_METHOD = "fork"  # so that the workers share the corpus


@dataclass(frozen=True)
class Phase:
    """Makes one file of weights. The shares are of the recipe's steps and rate."""

    name: str
    latency: Latency
    emphasis: Emphasis
    starts_from: str | None = None
    step_share: float = 1
    rate_share: float = 1
    ending: Emphasis | None = None
    blend_name: str | None = None  # of a second file, between the weights before and after
    blend_share: float = 0.5  # of the weights after

    def emphasis_in(self, span: range, steps: int) -> Emphasis:
        is_ending = steps - span.stop < round(ENDING_SHARE * steps)
        return self.ending if self.ending and is_ending else self.emphasis


# A phase's place is part of its seed, so a new one goes last.
PHASES = (
    Phase("general", NORMAL, GENERAL),
    Phase("rough_telephone", NORMAL, TELEPHONE, "general", 3 / 2, 0.3, TELEPHONE_ENDING),
    Phase("rough_wide", NORMAL, WIDE, "general", 3 / 2, 0.3, WIDE_ENDING),
    Phase("rough_low_latency", LOW_LATENCY, CALLS, "general", 9 / 4, 0.4, CALLS_ENDING),
    Phase("finished_wide", NORMAL, WIDE_FINISH, "rough_wide", 1 / 6, 0.1, blend_name="wide"),
    Phase("telephone", NORMAL, TELEPHONE_FINISH, "rough_telephone", 1 / 9, 0.08),
    Phase(
        "finished_low_latency",
        LOW_LATENCY,
        CALLS_FINISH,
        "rough_low_latency",
        1 / 6,
        0.1,
        blend_name="low_latency",
        blend_share=0.33,
    ),
)


@dataclass(frozen=True)
class Recipe:
    steps: int = 36000
    rate: float = 4e-3
    seed: int = 1
    workers: int = 2


class Team:
    """Averages the workers' gradients, so that their copies of the network stay equal."""

    def __init__(self, workers: int, network: Network) -> None:
        self.barrier = multiprocessing.get_context(START_METHOD).Barrier(workers)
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
    restart = min((step % CHECKPOINT_STEPS + 1) / RESTART_STEPS, 1)
    return restart * min((step + 1) / WARM_UP_STEPS, 1, (steps - step) / (0.7 * steps))


def steps_done(path: Path, recipe: Recipe) -> dict[str, int]:
    """By phase, from a run's record of its progress."""
    if not path.exists():
        return {}
    saved = json.loads(path.read_text())
    if saved["recipe"] != asdict(recipe):
        raise SystemExit(f"{path} was made with {saved['recipe']}: use those, or another folder")
    return dict(saved["steps"])


def record(path: Path, recipe: Recipe, steps: dict[str, int]) -> None:
    write_whole(path, json.dumps({"recipe": asdict(recipe), "steps": steps}).encode())


@torch.no_grad()
def blend(finish: Phase, out: Path) -> None:
    """A whole finish with pauses costs too much on unbroken talk, and on a stream's first noise."""
    if not finish.blend_name:
        return
    network, rough = Network(), Network()
    restore(network, out / "weights" / f"{finish.name}.bin")
    restore(rough, out / "weights" / f"{finish.starts_from}.bin")
    for ours, theirs in zip(network.parameters(), rough.parameters(), strict=True):
        ours.lerp_(theirs, 1 - finish.blend_share)
    export(network, finish.latency, finish.emphasis.usual_rate, out, finish.blend_name)


def train(
    worker: int, team: Team, recipe: Recipe, network: Network, data: Corpus, out: Path
) -> None:
    """Each span of steps starts from the rounded weights, with new streams and a new optimiser.

    So the weights and the count of steps are the whole checkpoint, and a resumed run equals an
    unbroken one.
    """

    def run_span(phase: Phase, span: range, steps: int, progress: tqdm[Never]) -> None:
        rng = np.random.default_rng([recipe.seed, PHASES.index(phase), span.start, worker])
        optimiser, state = Optimiser(network), State.initial(STREAMS)
        means = dict.fromkeys(WEIGHTS, 0.0)
        emphasis = phase.emphasis_in(span, steps)
        weights = {k: v * emphasis.loss_factors.get(k, 1) for k, v in WEIGHTS.items()}
        floor = torch.tensor([10 ** (emphasis.floor_db / 20), 0] * (STREAMS // 2))
        lessons = batches(rng, data, emphasis, phase.latency, STREAMS)
        for step, batch in zip(span, lessons, strict=False):
            estimate = network(batch, phase.latency, state, floor)
            state, terms = estimate.state, losses(estimate, batch, emphasis)
            network.zero_grad()
            torch.autograd.backward([weights[name] * term for name, term in terms.items()])
            team.average(worker, network)
            torch.nn.utils.clip_grad_norm_(network.parameters(), 2, error_if_nonfinite=True)
            optimiser.step(recipe.rate * phase.rate_share * rate_at(step, steps))
            for name, term in terms.items():
                means[name] += term.item() / len(span)
            progress.update()
        if worker == 0:
            progress.write(f"{span.stop}: " + ", ".join(f"{k} {v:.4f}" for k, v in means.items()))

    done = steps_done(out / PROGRESS, recipe)
    for phase in PHASES:
        steps, start = max(round(phase.step_share * recipe.steps), 1), done.get(phase.name, 0)
        progress = tqdm(None, phase.name, steps, initial=start, mininterval=10, disable=worker > 0)
        for first in range(start, steps, CHECKPOINT_STEPS):
            if source := phase.name if first else phase.starts_from:
                restore(network, out / "weights" / f"{source}.bin")
            span = range(first, min(first + CHECKPOINT_STEPS, steps))
            run_span(phase, span, steps, progress)
            done[phase.name] = span.stop
            if worker == 0:
                export(network, phase.latency, phase.emphasis.usual_rate, out, phase.name)
                record(out / PROGRESS, recipe, done)
            team.barrier.wait()
        progress.close()
        if worker == 0:
            blend(phase, out)
