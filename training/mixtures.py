"""Random scenes of noisy speech, with their clean target and labels."""

from dataclasses import dataclass
from io import BytesIO

import numpy as np
import soundfile
from numpy.random import Generator
from scipy import ndimage, signal

from . import noises, talkers
from .audio import (
    BLOCKS_PER_SECOND,
    Curve,
    Samples,
    at_unit_level,
    block_power,
    equalise,
    from_db,
    log_uniform,
    uniform_white,
    unit_rms,
)
from .emphasis import SNR_RANGES_DB
from .noises import Stage


@dataclass
class Mixture:
    """`f0` is as in talkers.Wanted; `speech` is 1, 0 or NaN for each block."""

    noisy: Samples
    clean: Samples
    f0: Samples
    speech: Samples


def telephone_filter(rng: Generator) -> Curve:
    low, high = rng.uniform(180, 380), rng.uniform(2700 if rng.random() < 0.15 else 3200, 3700)
    depth = rng.uniform(12, 45)
    hz = [0, low / 2.5, low, low * 1.6, high, high + 250, 4000, 4200]
    return hz, [-60, -depth, -3, 0, 0, -depth / 2, -depth, -100]


def low_pass(rng: Generator, rate: int) -> Curve:
    edge = log_uniform(rng, 3700, rate / 2)
    return [edge, edge * rng.uniform(1.02, 1.15)], [0, -rng.uniform(50, 110)]


def mu_law(samples: Samples, peak: float) -> Samples:
    """Companding to 8 bits and back, with clipping at `peak`."""
    code = np.rint(127 * np.log1p(255 * np.minimum(np.abs(samples) / peak, 1)) / np.log(256))
    decoded: Samples = np.sign(samples) * peak * np.expm1(code / 127 * np.log(256)) / 255
    return decoded.astype(np.float32)


def through_a_codec(stage: Stage, samples: Samples) -> Samples:
    """GSM, or Opus at 6 to 20 kbit/s."""
    scale = 2 * np.abs(samples).max() + 1e-9
    coded = BytesIO()
    if stage.rate == 8000:
        soundfile.write(coded, samples / scale, stage.rate, "GSM610", format="WAV")
    else:
        level = stage.rng.uniform(0.945, 1)
        soundfile.write(
            coded, samples / scale, stage.rate, "OPUS", format="OGG", compression_level=level
        )
    decoded: Samples = soundfile.read(BytesIO(coded.getvalue()), len(samples), dtype="float32")[0]
    decoded *= scale
    return decoded


def holds_speech(clean: Samples, rate: int) -> Samples:
    """Whether the energy over 32 ms is within 30 dB of the loudest nearby, for each block."""
    power = np.pad(block_power(clean, rate), (0, 1)).astype(np.float64)
    energy = ndimage.uniform_filter1d(power, 4)
    loudest = np.maximum(ndimage.maximum_filter1d(energy, 8 * BLOCKS_PER_SECOND), 1)
    return np.asarray(energy > 1e-3 * loudest, np.float32)


def interrupt(stage: Stage, mixture: Mixture) -> None:
    """Dropouts of digital silence, or a squelch or a fade that turns everything down."""
    rng, block = stage.rng, stage.rate // BLOCKS_PER_SECOND
    is_silence = rng.random() < 0.45
    for _ in range(rng.integers(1, 5 if is_silence else 3)):
        start = int(rng.integers(stage.length)) * (rng.random() < 0.8)
        seconds = log_uniform(rng, 0.01, 0.07) if is_silence else log_uniform(rng, 0.05, 2.5)
        span = slice(start, start + int(seconds * stage.rate))
        depth = signal.windows.tukey(len(mixture.noisy[span]), rng.choice([0, 0, 1]))
        gain = from_db(rng.uniform(-80, -15) * depth) * (not is_silence)
        mixture.noisy[span] *= gain
        mixture.clean[span] *= gain
        blocks = slice(span.start // block, span.stop // block)
        mixture.f0[blocks] = mixture.speech[blocks] = 0 if is_silence else talkers.UNKNOWN


def room_tone(stage: Stage) -> Samples:
    """What even a clean recording holds. It stays in the target, so that such speech is left be."""
    hush = unit_rms(noises.steady(stage)) * from_db(stage.rng.uniform(-55, -36))
    return hush + unit_rms(noises.rumble(stage)) * from_db(stage.rng.uniform(-50, -24))


def scene(stage: Stage) -> Mixture:
    rng, rate, emphasis = stage.rng, stage.rate, stage.emphasis
    telephone = rng.random() < (emphasis.telephone_share if rate == 8000 else 0.04)
    wanted = talkers.draw(stage, telephone)
    nobody_talks = rng.random() < emphasis.lone_noise_share
    # Else a lone harmonic sound would nearly always be a note.
    lone_buzz = nobody_talks and rng.random() < 0.2
    noise = noises.buzz(stage) if lone_buzz else noises.surroundings(stage)
    snr_shares = emphasis.telephone_snr_shares if telephone else emphasis.snr_shares
    low, high = rng.choice(SNR_RANGES_DB, p=snr_shares)
    has_room_tone = low == SNR_RANGES_DB[-1][0] and not nobody_talks and rng.random() < 0.7
    clean, tone = wanted.samples, room_tone(stage) if has_room_tone else np.zeros_like(noise)
    if telephone or (rate > 8000 and rng.random() < 0.2):
        channel = telephone_filter(rng) if telephone else low_pass(rng, rate)
        clean = equalise(clean, rate, channel)
        tone = equalise(tone, rate, channel) if has_room_tone else tone
        noise = equalise(noise, rate, channel) if rng.random() < 0.85 else noise
    if rng.random() < {8000: 0.05, 16000: 0.015}.get(rate, 0):
        clean = through_a_codec(stage, clean)

    clean = at_unit_level(clean, rate)
    noise = unit_rms(noise) * from_db(-rng.uniform(low, high))
    if nobody_talks:
        clean, wanted.f0 = np.zeros_like(clean), np.zeros_like(wanted.f0)
    if rng.random() < 0.09 and not lone_buzz:  # the noise starts or stops
        step = rng.integers(stage.length)
        noise[slice(step) if rng.random() < 0.5 else slice(step, None)] *= from_db(
            -rng.uniform(10, 40)
        )
    noisy = (
        clean + tone + noise + uniform_white(rng, stage.length) * from_db(rng.uniform(-110, -60))
    )
    if rate == 8000 and high <= 25 and rng.random() < 0.15:
        noisy = mu_law(noisy, float(np.abs(noisy).max() * from_db(rng.uniform(-3, 15))))
    clean = clean * wanted.kept
    mixture = Mixture(noisy, clean + tone, wanted.f0, holds_speech(clean, rate) * wanted.is_speech)
    if rng.random() < emphasis.interrupted_share:
        interrupt(stage, mixture)
    return mixture
