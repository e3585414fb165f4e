"""Cuts endless random streams into chunks, so that the network's state runs on through minutes."""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import chain

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from . import mixtures
from .audio import BLOCKS_PER_SECOND, fast_length, resample
from .corpus import Corpus
from .emphasis import Emphasis
from .features import RATE, TREBLE_CELLS, Latency, own_extractor, parts
from .mixtures import Mixture
from .noises import Stage

CHUNK_SECONDS = 1.28  # that one step back-propagates through
MADE_AHEAD = 12  # streams


@dataclass
class Batch:
    """Lists and tensors run over streams."""

    rates: list[int]
    tracks: list[Tensor]  # the input at its own rate, from the first frame's history on
    frames: Tensor  # see features.parts
    clean: Tensor  # samples at RATE, from the first frame's centre to the last one's
    clean_treble: Tensor  # power by frame and treble cell
    f0: Tensor  # by frame
    speech: Tensor
    continues: Tensor  # 0 where a stream starts with this chunk


def join(batches: tuple[Batch, ...]) -> Batch:
    rates, tracks, *tensors = zip(*(vars(batch).values() for batch in batches), strict=True)
    return Batch(list(chain(*rates)), list(chain(*tracks)), *map(torch.cat, tensors))


def cut(mixture: Mixture, rate: int, latency: Latency, chunks: int, size: int) -> list[Batch]:
    """Each chunk of `size` frames as a batch of one."""
    hop, count, source = latency.hop, chunks * size, own_extractor(rate, latency)
    frames, track = source.run(mixture.noisy, count)
    treble = torch.zeros(count, TREBLE_CELLS)
    if rate > RATE:
        treble[:] = parts(source.run(mixture.clean, count)[0]).power[:, -TREBLE_CELLS:]
    clean = torch.from_numpy(resample(mixture.clean, len(mixture.clean) * RATE // rate))
    clean = functional.pad(clean, (hop // 2, count * hop - len(clean)))
    blocks = np.rint((np.arange(count) - 0.5) * hop * BLOCKS_PER_SECOND / RATE).astype(int)
    f0, speech = (torch.tensor(x.take(blocks, mode="clip")) for x in (mixture.f0, mixture.speech))
    f0[0] = speech[0] = torch.nan
    return [
        Batch(
            rates=[rate],
            tracks=[track[first * source.hop :]],
            frames=frames[None, first : first + size],
            clean=clean[None, first * hop : (first + size - 1) * hop],
            clean_treble=treble[None, first : first + size],
            f0=f0[None, first : first + size].float(),
            speech=speech[None, first : first + size].float(),
            continues=torch.tensor([float(first > 0)]),
        )
        for first in range(0, count, size)
    ]


def new_stream(rng: Generator, corpus: Corpus, emphasis: Emphasis, latency: Latency) -> list[Batch]:
    """Scenes of up to about half a minute, one after the other."""
    lengths = [rng.integers(2, 5), rng.integers(5, 16), rng.integers(40, 100)]
    chunks = int(rng.choice(lengths, p=[0.86, 0.136, 0.004]))
    rate = int(rng.choice(list(emphasis.rate_shares), p=list(emphasis.rate_shares.values())))
    count = int(rng.integers(chunks // 25, chunks // 7 + 1)) + 1
    blocks = fast_length((chunks * CHUNK_SECONDS / count + 0.03) * BLOCKS_PER_SECOND)
    stage = Stage(rng, corpus, rate, blocks * rate // BLOCKS_PER_SECOND, emphasis)
    scenes = [mixtures.scene(stage) for _ in range(count)]
    mixture = Mixture(
        np.concatenate([scene.noisy for scene in scenes]),
        np.concatenate([scene.clean for scene in scenes]),
        np.concatenate([scene.f0[:blocks] for scene in scenes]),
        np.concatenate([scene.speech[:blocks] for scene in scenes]),
    )
    return cut(mixture, rate, latency, chunks, round(CHUNK_SECONDS * RATE / latency.hop))


def fresh_streams(
    rng: Generator, corpus: Corpus, emphasis: Emphasis, latency: Latency
) -> Iterator[list[Batch]]:
    """Making one costs as much as learning from it, but one played again is learned by heart."""
    # In a thread, which gets the time that this worker would spend waiting for the others.
    with ThreadPoolExecutor(1) as maker:
        coming: deque[Future[list[Batch]]] = deque()
        while True:
            while len(coming) < MADE_AHEAD:
                coming.append(maker.submit(new_stream, rng, corpus, emphasis, latency))
            yield coming.popleft().result()


def batches(
    rng: Generator, corpus: Corpus, emphasis: Emphasis, latency: Latency, streams: int
) -> Iterator[Batch]:
    source = fresh_streams(rng, corpus, emphasis, latency)
    rows = [chain.from_iterable(source) for _ in range(streams)]
    for chunks in zip(*rows, strict=True):
        yield join(chunks)
