"""Random noises: recordings, and synthetic stand-ins for the kinds that recordings lack."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from scipy import fft, signal

from .audio import (
    Curve,
    Samples,
    Sound,
    colour,
    equalise,
    fast_length,
    from_db,
    harmonic_tone,
    log_uniform,
    looped,
    resized,
    response,
    uniform_white,
    unit_rms,
    wander,
    white,
)
from .corpus import CROWD_RATE, Corpus
from .emphasis import GENERAL, Emphasis


@dataclass
class Stage:
    """What the makers of one scene's sounds share."""

    rng: Generator
    corpus: Corpus
    rate: int
    length: int
    emphasis: Emphasis = GENERAL

    def wander(self, changes_per_second: float) -> Samples:
        return wander(self.rng, self.length, self.rate, changes_per_second)

    def room(self) -> Samples:
        """A real room at a random size, or a decay of noise; any distance from the source."""
        rng = self.rng
        if rng.random() < 0.65:
            real = self.corpus.rooms[rng.integers(len(self.corpus.rooms))]
            up = int(self.rate * rng.integers(8, 13) / 1000)
            taps = signal.resample_poly(real.samples, up, real.rate // 100)
        else:
            count = int(rng.uniform(0.15, 1.1) * self.rate)
            taps = white(rng, count) * from_db(np.linspace(0, -60, count, dtype=np.float32))
        taps = taps * from_db(rng.uniform(-20, 10)) / np.linalg.norm(taps)
        taps[0] += 1
        return np.asarray(taps, np.float32)

    def reverberate(self, samples: Samples) -> Samples:
        wet: Samples = signal.fftconvolve(samples, self.room())[: len(samples)]
        return wet

    def play(self, sound: Sound, start: int, speed: float, *curves: Curve) -> tuple[Samples, float]:
        """`sound` from `start` on, at the stage's rate. Gives the speed that it came to."""
        length = fast_length(self.length)
        size = fast_length(length * speed * sound.rate / self.rate)
        spectrum = fft.rfft(looped(sound.samples, start, size))[: length // 2 + 1]
        spectrum *= response([*curves], len(spectrum), len(spectrum) * self.rate / length)
        played = resized(spectrum, size, length)[: self.length]
        return played, size * self.rate / (length * sound.rate)

    def coloured(self, *curves: Curve) -> Samples:
        length = fast_length(self.length)
        spectrum = uniform_white(self.rng, length // 2 * 2 + 2).view(np.complex64)
        spectrum *= response([*curves], len(spectrum), self.rate / 2)
        return unit_rms(resized(spectrum, length, length)[: self.length])


NoiseMaker = Callable[[Stage], Samples]


def recorded(stage: Stage) -> Samples:
    rng, noises = stage.rng, stage.corpus.noises
    source = noises[rng.choice(len(noises), p=stage.corpus.noise_shares)]
    curve = colour(rng, 4, rng.uniform(-4, 2))
    start = int(rng.integers(len(source.samples)))
    samples = stage.play(source, start, log_uniform(rng, 0.5, 1.5), curve)[0]
    return samples[::-1] if rng.random() < 0.3 else samples


def babble(stage: Stage) -> Samples:
    rng, voices = stage.rng, stage.corpus.crowd
    speed = rng.uniform(0.8, 1.1)
    crowd = np.zeros(int(1.1 * speed * stage.length * CROWD_RATE / stage.rate), np.float32)
    for _ in range(int(log_uniform(rng, 4, 40))):
        crowd += looped(voices, int(rng.integers(len(voices))), len(crowd)) * from_db(
            rng.normal(0, 3)
        )
    samples = stage.play(Sound(crowd, CROWD_RATE), 0, speed, colour(rng, 2.5, rng.uniform(-2, 2)))[
        0
    ]
    if rng.random() < 0.75:
        lead_in = min(stage.rate // 3, stage.length)
        samples = stage.reverberate(np.r_[samples[-lead_in:], samples])[lead_in:]
    return samples


def steady(stage: Stage) -> Samples:
    rng = stage.rng
    swell = from_db(rng.uniform(0, 1.5) * stage.wander(rng.uniform(0.3, 4)))
    return stage.coloured(colour(rng, rng.uniform(0, 5), rng.uniform(-7, 1))) * swell


def rumble(stage: Stage) -> Samples:
    """Vehicles, ventilation and wind on a microphone: nearly all below the voice."""
    rng = stage.rng
    corner = log_uniform(rng, 25, 250)
    slope: Curve = (
        [0, 12, *(corner * 2.0 ** np.arange(9))],
        [-20, 0, *rng.uniform(-14, -7) * np.arange(9)],
    )
    gusts = from_db(rng.choice([1, 3, 8]) * stage.wander(log_uniform(rng, 0.5, 10)))
    return stage.coloured(colour(rng, 3, 0), slope) * gusts


def hiss(stage: Stage) -> Samples:
    """Above most of the voice."""
    edge = log_uniform(stage.rng, 0.15, 0.4) * stage.rate
    return stage.coloured(colour(stage.rng, 2, 0), ([0.8 * edge, edge], [-40, 0]))


def traffic(stage: Stage) -> Samples:
    """Sources of different colour that come and go, and may rattle like wheels on rails."""
    rng, total = stage.rng, np.zeros(stage.length, np.float32)
    for _ in range(rng.integers(2, 4)):
        level = rng.uniform(1, 6) * stage.wander(log_uniform(rng, 0.35, 15))
        if rng.random() < 0.4:
            phase = np.arange(stage.length, dtype=np.float32) * (rng.uniform(1, 14) / stage.rate)
            level += rng.uniform(3, 14) * np.exp((np.floor(phase) - phase) * rng.uniform(2, 10))
        total += steady(stage) * from_db(level)
    return total


def engine(stage: Stage) -> Samples:
    rng = stage.rng
    hz = rng.uniform(15, 110) * np.exp(rng.uniform(0, 0.15) * stage.wander(0.6))
    firing = equalise(harmonic_tone(rng, hz, stage.rate), stage.rate, colour(rng, 4, 0))
    return firing + steady(stage) * from_db(rng.uniform(-12, 10))


def buzz_pitch(stage: Stage) -> Samples:
    """Of mains buzz and other harmonic sounds that never waver, as no voice can manage."""
    rng = stage.rng
    base = rng.choice([50, 60, 100, 120, log_uniform(rng, 45, 450)], p=[0.12, 0.12, 0.2, 0.2, 0.36])
    hz: Samples = base * np.exp(rng.choice([0, 0.0004]) * stage.wander(0.5))
    return hz


def buzz(stage: Stage) -> Samples:
    tone = harmonic_tone(stage.rng, buzz_pitch(stage), stage.rate)
    return tone + steady(stage) * from_db(stage.rng.uniform(-45, 0))


def whine(stage: Stage) -> Samples:
    """Fans, brakes and tones that go on and on."""
    rng, total = stage.rng, steady(stage) * from_db(stage.rng.uniform(-40, 8))
    for _ in range(rng.integers(1, 4)):
        drift = np.exp(rng.choice([0, 0.001, 0.005]) * stage.wander(1))
        hz = log_uniform(rng, 300, 0.45 * stage.rate) * drift
        total += np.sin(np.cumsum(hz, dtype=np.float64) * (2 * np.pi / stage.rate))
    return total


def struck(stage: Stage, per_second: float, strike: Callable[[Samples], Samples]) -> Samples:
    """`strike` makes one sound from its times in seconds; each is repeated a few times."""
    rng, rate = stage.rng, stage.rate
    total = np.zeros(stage.length + rate, np.float32)
    seconds = np.asarray(np.arange(rate, dtype=np.float32) / rate, np.float32)
    sounds = [strike(seconds) for _ in range(4)]
    for start in rng.integers(stage.length, size=int(per_second * stage.length / rate) + 1):
        total[start : start + rate] += sounds[rng.integers(4)] * from_db(rng.normal(0, 5))
    return total[: stage.length]


def impacts(stage: Stage, per_second: float, decay_s: float) -> Samples:
    rng = stage.rng

    def strike(seconds: Samples) -> Samples:
        envelope = np.exp(-np.minimum(seconds / (decay_s * rng.uniform(0.6, 1.6)), 30))
        ring = colour(rng, 7, rng.uniform(-5, 2))
        sound: Samples = equalise(white(rng, len(seconds)), stage.rate, ring) * envelope
        return sound

    return struck(stage, per_second, strike)


def keyboard(stage: Stage) -> Samples:
    """Clicks, which may ring in the case or the desk, over a quiet room."""
    rng, rate = stage.rng, stage.rate
    keys = impacts(stage, rng.uniform(2, 16), log_uniform(rng, 0.001, 0.02))
    for _ in range(rng.integers(4)):
        hz = log_uniform(rng, 120, min(0.45 * rate, 6000))
        ring = signal.lfilter(*signal.iirpeak(hz, log_uniform(rng, 3, 30), rate), keys)
        keys = unit_rms(keys) + unit_rms(ring) * from_db(rng.uniform(-10, 6))
    return unit_rms(keys) + steady(stage) * from_db(rng.uniform(-50, -15))


def bursts(stage: Stage) -> Samples:
    return impacts(stage, stage.rng.uniform(0.4, 2), log_uniform(stage.rng, 0.02, 0.2))


def ringing(stage: Stage, partials_hz: Callable[[], Samples], decay_s: float) -> Samples:
    def strike(seconds: Samples) -> Samples:
        hz = partials_hz()[:, None]
        decays = np.exp(-np.minimum(seconds * (hz / hz.min()) ** 0.5 / decay_s, 30))
        sizes = from_db(6 * white(stage.rng, len(hz))) * (hz[:, 0] < stage.rate / 2)
        return np.asarray(sizes @ (decays * np.sin(2 * np.pi * hz * seconds)) * (1 - seconds))

    return stage.reverberate(struck(stage, stage.rng.uniform(0.7, 6), strike))


def clatter(stage: Stage) -> Samples:
    """Dishes and cutlery."""
    rng = stage.rng
    return ringing(
        stage, lambda: 800 * 14 ** rng.random(6, np.float32), log_uniform(rng, 0.01, 0.15)
    )


def music(stage: Stage) -> Samples:
    """Plucked and struck notes."""
    rng, harmonics = stage.rng, np.arange(1, 9, dtype=np.float32)
    return ringing(stage, lambda: harmonics * log_uniform(rng, 60, 900), rng.uniform(0.15, 0.7))


SYNTHETIC: dict[NoiseMaker, float] = {
    steady: 0.11,
    traffic: 0.11,
    rumble: 0.05,
    engine: 0.04,
    buzz: 0.05,
    whine: 0.02,
    keyboard: 0.06,
    bursts: 0.03,
    clatter: 0.02,
    music: 0.02,
    hiss: 0.01,
}
EVERY_KIND: dict[NoiseMaker, float] = {recorded: 0.26, babble: 0.24, **SYNTHETIC}


def draw(stage: Stage, kinds: dict[NoiseMaker, float]) -> Samples:
    """One noise at unit RMS, of a kind drawn by its share."""
    shares = np.array(list(kinds.values()))
    maker = list(kinds)[stage.rng.choice(len(kinds), p=shares / shares.sum())]
    return unit_rms(maker(stage))


def surroundings(stage: Stage) -> Samples:
    """One to three noises at once, as in most real places."""
    street = {kind: EVERY_KIND[kind] * stage.emphasis.street_factor for kind in (babble, traffic)}
    kinds = EVERY_KIND | street
    rng, noise = stage.rng, draw(stage, kinds)
    for _ in range(rng.choice(3, p=[0.55, 0.35, 0.1])):
        noise += draw(stage, kinds) * from_db(rng.uniform(-18, 0))
    if rng.random() < 0.15:
        noise += unit_rms(rumble(stage)) * from_db(rng.uniform(-8, 10))
    return noise
