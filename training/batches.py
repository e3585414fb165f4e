"""Cuts endless random streams into chunks, so that the network's state runs on through minutes."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import torch
from numpy.random import Generator
from torch import Tensor

from . import mixtures
from .corpus import Corpus, Samples
from .features import BANDS, DEFAULT_GROUP_DELAY, FRAME, LAGS, Core, Extractor
from .mixtures import HOP

CHUNK = 80  # frames that one step back-propagates through
PLAYS = 3
SHELF = 500  # streams waiting to be played again


@dataclass
class Batch:
    """Tensors are [stream, frame, ...]."""

    features: Tensor
    log_pd: list[Tensor]  # too large to copy into one
    noisy: Tensor  # frames
    clean: Tensor  # samples, from the first frame's centre to the last one's
    f0: Tensor
    continues: Tensor  # 0 where a stream starts with this chunk


def empty_batch(core: Core, frames: int) -> Batch:
    """A batch of one stream."""
    return Batch(
        features=torch.zeros(1, frames, core.feature_count),
        log_pd=[torch.empty(frames, LAGS, BANDS)],
        noisy=torch.zeros(1, frames, FRAME),
        clean=torch.zeros(1, (frames - 1) * HOP),
        f0=torch.zeros(1, frames),
        continues=torch.zeros(1),
    )


def extract(extractor: Extractor, samples: Samples, into: Batch) -> None:
    extractor.run(samples, *(t[0].numpy() for t in (into.features, into.log_pd, into.noisy)))


def analysed_stream(rng: Generator, core: Core, corpus: Corpus) -> list[Batch]:
    """A new stream's chunks, each as a batch of one."""
    count = rng.choice(
        [rng.integers(2, 5), rng.integers(5, 16), rng.integers(50, 150)], p=[0.88, 0.116, 0.004]
    )
    mixture = mixtures.stream(rng, corpus, count * CHUNK + 2)
    group_delay = DEFAULT_GROUP_DELAY if rng.random() < 0.88 else int(rng.integers(32, 128))
    extractor = Extractor(core, group_delay)
    chunks = [empty_batch(core, CHUNK) for _ in range(count)]
    fed = 0
    for chunk, first in zip(chunks, range(0, count * CHUNK, CHUNK), strict=True):
        end = (first + CHUNK) * HOP + extractor.lead
        extract(extractor, mixture.noisy[fed:end], chunk)
        fed = end
        centre = first * HOP + HOP // 2
        chunk.clean[0] = torch.from_numpy(mixture.clean[centre : centre + (CHUNK - 1) * HOP])
        chunk.f0[0] = torch.from_numpy(mixture.f0[first : first + CHUNK])
        chunk.continues[0] = first > 0
    return chunks


def replayed(rng: Generator, core: Core, corpus: Corpus) -> Iterator[list[Batch]]:
    """Making a stream costs as much as learning from it, so each comes round a few times."""
    shelf: list[list[Batch]] = []
    while True:
        stream = analysed_stream(rng, core, corpus)
        yield stream
        shelf += [stream] * (PLAYS - 1)
        while len(shelf) > SHELF:
            yield shelf.pop(rng.integers(len(shelf)))


def batches(rng: Generator, core: Core, corpus: Corpus, streams: int) -> Iterator[Batch]:
    source = replayed(rng, core, corpus)
    rows = [chain.from_iterable(source) for _ in range(streams)]
    for chunks in zip(*rows, strict=True):
        yield Batch(
            features=torch.cat([chunk.features for chunk in chunks]),
            log_pd=[chunk.log_pd[0] for chunk in chunks],
            noisy=torch.cat([chunk.noisy for chunk in chunks]),
            clean=torch.cat([chunk.clean for chunk in chunks]),
            f0=torch.cat([chunk.f0 for chunk in chunks]),
            continues=torch.cat([chunk.continues for chunk in chunks]),
        )
