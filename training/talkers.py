"""The sounds that are to be kept: speech in many guises, held notes, and signalling tones."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft, ndimage, signal

from .audio import (
    BLOCKS_PER_SECOND,
    Curve,
    Samples,
    at_unit_level,
    block_power,
    colour,
    equalise,
    fast_length,
    from_db,
    harmonic_tone,
    log_uniform,
    wander,
)
from .corpus import Speaker
from .noises import Stage, buzz_pitch

UNKNOWN = np.nan
UNKNOWN_PITCH = -1.0
LEAST_VOICE_LEFT = 0.35  # of a block's power, or it was the room that rang
BUZZ_FADE_SECONDS = (1.0, 1.5)
LEAST_WAVER = 0.003  # of the pitch
BEEP_SHARE, NOTE_OR_BUZZ_SHARE, NOTES_SHARE = 0.015, 0.035, 0.04
DTMF_ROWS_HZ = (697, 770, 852, 941)
DTMF_COLUMNS_HZ = (1209, 1336, 1477, 1633)


@dataclass
class Wanted:
    """`f0` has a value for each block: Hz, 0 if unvoiced, UNKNOWN_PITCH if voiced, or UNKNOWN."""

    samples: Samples
    f0: Samples
    is_speech: bool = True
    kept: Samples | float = 1  # the share of each sample that stays in the target


def block_count(stage: Stage) -> int:
    return stage.length * BLOCKS_PER_SECOND // stage.rate + 1


def happens(stage: Stage, share: float) -> bool:
    """A share of 0 draws no number, so that a new kind of scene leaves other phases as they are."""
    return share > 0 and stage.rng.random() < share


def choose_speaker(stage: Stage) -> Speaker:
    """Mostly one whose recording fills the stage's band."""
    corpus = stage.corpus
    needed = min(0.4 * stage.rate, 12000)
    shares = (
        corpus.shares * (0.04 + (corpus.bandwidths > needed)) * (corpus.bandwidths > needed / 1.5)
    )
    shares = shares.astype(np.float64) + 1e-9
    return corpus.speakers[stage.rng.choice(len(shares), p=shares / shares.sum())]


def extend_treble(stage: Stage, samples: Samples, bandwidth: float) -> Samples:
    """Repeats the top of a recording's band above it, lest real treble be taken for noise."""
    size = fast_length(len(samples))
    spectrum = fft.rfft(samples, size)
    edge = int(0.9 * bandwidth * size / stage.rate)
    width, fall = edge // 3, from_db(stage.rng.uniform(-9, -1))
    for start in range(edge, len(spectrum), width):
        above = spectrum[start : start + width]
        above[:] = fall * spectrum[start - width : start][: len(above)]
    extended: Samples = fft.irfft(spectrum, size)[: len(samples)]
    return extended


def talk(stage: Stage, telephone: bool) -> Wanted:
    """One speaker at a random speed, which also moves pitch and formants."""
    rng, speaker = stage.rng, choose_speaker(stage)
    sound, blocks = speaker.sound, speaker.f0.shape[1]
    is_high = speaker.is_natural and np.median(speaker.f0[speaker.f0 > 0]) > 160
    start = int(rng.integers(blocks))
    if rng.random() < 0.5:  # begin in a pause; the rest begin anywhere, so often in mid-word
        loud = block_power(sound.samples, sound.rate) > 0.01
        pauses = np.flatnonzero(~ndimage.maximum_filter1d(loud, 12))
        start = int(rng.choice(pauses)) if len(pauses) else start
    whole = replace(sound, samples=sound.samples[: blocks * sound.rate // BLOCKS_PER_SECOND])
    samples, speed = stage.play(
        whole,
        start * sound.rate // BLOCKS_PER_SECOND,
        rng.uniform(0.76 if is_high else 0.86, 1.14),
        colour(rng, 2.5, rng.uniform(-1.5, 2)),
    )
    if 5000 < speaker.bandwidth * speed < 0.48 * stage.rate and rng.random() < 0.6:
        samples = extend_treble(stage, samples, speaker.bandwidth * speed)

    at = (start + np.rint(np.arange(block_count(stage)) * speed).astype(int)) % blocks
    f0, other = speaker.f0[::-1, at] if telephone else speaker.f0[:, at]
    if not telephone:  # Praat's window hears the fundamental ring on after the voice has stopped
        f0 = f0 * (speaker.f0[0, (at + 1) % blocks] > 0)
    disputed = (f0 > 0) & (other > 0) & (np.abs(f0 - other) > 0.2 * other)
    return Wanted(samples, np.where(disputed, UNKNOWN_PITCH, f0 * speed).astype(np.float32))


def close_up(stage: Stage, wanted: Wanted) -> Wanted:
    """Steepens each decay. Most recordings ring with their room; a handset or a studio does not."""
    rng, block = stage.rng, stage.rate // BLOCKS_PER_SECOND
    # By hand, as SciPy's short-time transform loops over the frames in Python.
    window = signal.windows.hann(3 * block, sym=False).astype(np.float32)
    padded = np.pad(wanted.samples, (block, 3 * block))
    spectra = fft.rfft(sliding_window_view(padded, 3 * block)[::block] * window)
    power = ndimage.uniform_filter1d(np.abs(spectra) ** 2, 9) + np.float32(1e-9)
    keep = np.float32(np.exp(-1 / (BLOCKS_PER_SECOND * rng.uniform(0.08, 0.2))))
    ringing = signal.lfilter([1 - keep], np.array([1, -keep], np.float32), power, axis=0)
    share = from_db(2 * rng.uniform(-13, -4))
    gain = np.sqrt((1 + share) * power / (power + share * ringing))
    thirds = (fft.irfft(spectra * gain) * window).reshape(-1, 3, block)
    samples = (thirds[2:, 0] + thirds[1:-1, 1] + thirds[:-2, 2]) / np.float32(9 / 8)
    samples = np.r_[(thirds[1, 0] + thirds[0, 1]) / np.float32(9 / 8), samples.ravel()]
    left = ((gain**2 * power).sum(1) / power.sum(1))[: len(wanted.f0)]
    return Wanted(samples[: stage.length], np.where(left > LEAST_VOICE_LEFT, wanted.f0, 0))


def in_a_room(stage: Stage, wanted: Wanted) -> Wanted:
    """The room belongs to the voice, so it stays in the target. It prolongs the voicing."""
    prolonged = ndimage.maximum_filter1d(wanted.f0 != 0, 25, origin=12) & (wanted.f0 == 0)
    return Wanted(stage.reverberate(wanted.samples), np.where(prolonged, UNKNOWN, wanted.f0))


def mistuned(stage: Stage, wanted: Wanted) -> Wanted:
    """Single-sideband radio, which shifts every frequency alike and so breaks the harmonics."""
    size = fast_length(stage.length)
    shift = int(stage.rng.uniform(-150, 250) * size / stage.rate)
    spectrum = np.roll(fft.rfft(wanted.samples, size), shift)
    spectrum[slice(shift) if shift >= 0 else slice(shift, None)] = 0
    f0 = np.where(wanted.f0 != 0, UNKNOWN, 0).astype(np.float32)
    return Wanted(fft.irfft(spectrum, size)[: stage.length], f0)


def conversation(stage: Stage, telephone: bool) -> Wanted:
    """Turns of a few seconds, by different speakers, some with a pause before them."""
    rng, block = stage.rng, stage.rate // BLOCKS_PER_SECOND
    samples, f0 = np.zeros(stage.length, np.float32), np.zeros(block_count(stage), np.float32)
    first = int(rng.choice([0, int(rng.integers(90)), int(rng.integers(250))], p=[0.6, 0.3, 0.1]))
    first = min(first, len(f0) // 2)
    while first < len(f0) - 20:
        last = first + int(log_uniform(rng, 250, 2000))
        part = samples[first * block : last * block]
        turn = talk(replace(stage, length=len(part)), telephone)
        fade = np.linspace(1, 0, 4 * block)
        part[:] = turn.samples * from_db(rng.normal(0, 3))
        part[-len(fade) :] *= fade
        part[: len(fade)] *= fade[::-1] if first else 1
        f0[first:last] = turn.f0[: len(f0[first:last])]
        first = last + int(log_uniform(rng, 5, 400))
    return Wanted(samples, f0)


def breath(stage: Stage, length: int) -> Samples:
    """Drawn in: noise through the open mouth, far below speech of unit level."""
    rng = stage.rng
    mouth: Curve = ([100, rng.uniform(250, 900), 3000, 12000], [-20, 0, 0, -rng.uniform(8, 30)])
    air = replace(stage, length=length).coloured(mouth, colour(rng, 4, rng.uniform(-3, 0)))
    swell: Samples = signal.windows.tukey(length, rng.uniform(0.3, 1)).astype(np.float32)
    return air * swell * from_db(rng.uniform(-42, -22))


def sentences(stage: Stage, telephone: bool) -> Wanted:
    """One speaker, who waits before each sentence and mostly draws breath for it."""
    rng, block = stage.rng, stage.rate // BLOCKS_PER_SECOND
    unbroken = talk(stage, telephone)
    spoken = at_unit_level(unbroken.samples, stage.rate)
    gaps = np.flatnonzero(ndimage.maximum_filter1d(block_power(spoken, stage.rate), 3) < 0.01)
    samples, f0 = np.zeros(stage.length, np.float32), np.zeros(block_count(stage), np.float32)
    start, first = gaps[0] if len(gaps) else 0, int(rng.integers(40, 130))
    while (room := stage.length // block - max(start, first)) > 20:
        ends = gaps[gaps > start + log_uniform(rng, 80, 500)]
        count = int(min(ends[0] - start if len(ends) else room, room))
        fades = signal.windows.tukey(count * block, 2 / count)
        samples[first * block :][: len(fades)] = spoken[start * block :][: len(fades)] * fades
        f0[first : first + count] = unbroken.f0[start : start + count]
        if rng.random() < 0.7:
            air = breath(stage, int(rng.integers(12, 36)) * block)
            samples[(first - rng.integers(4)) * block - len(air) :][: len(air)] += air
        start, first = start + count, first + count + int(log_uniform(rng, 40, 200))
    return Wanted(samples, f0) if samples.any() else unbroken


def note(stage: Stage, hz: Samples) -> Samples:
    """Some are as abrupt and as plain as a buzz, so that only the pitch tells the two apart."""
    rng, is_thin = stage.rng, happens(stage, stage.emphasis.thin_note_share)
    tone = harmonic_tone(rng, hz, stage.rate, lowest=2 if is_thin else 1)
    if rng.random() < 0.5:
        tone = equalise(tone, stage.rate, colour(rng, 3, 0))
    ramps = rng.choice([0, 0.024, 0.1]) * stage.rate
    return np.asarray(tone * signal.windows.tukey(len(hz), ramps / len(hz)), np.float32)


def waver(stage: Stage, length: int, most: float) -> Samples:
    """A drift or a vibrato, as a factor on the pitch. No singer holds a note straighter."""
    rng, depth = stage.rng, log_uniform(stage.rng, LEAST_WAVER, most)
    if rng.random() < 0.5:
        curve = wander(rng, length, stage.rate, log_uniform(rng, 2, 15))
    else:
        turns = rng.random() + np.arange(length) * (log_uniform(rng, 1, 7) / stage.rate)
        curve = np.sin(2 * np.pi * turns)
    return np.asarray(np.exp(depth * curve), np.float32)


def low_buzz_pitch(stage: Stage) -> Samples:
    """Too low for a frame to resolve its harmonics, so its period seems to waver."""
    return np.full(stage.length, stage.rng.uniform(48, 62), np.float32)


def note_or_buzz(
    stage: Stage,
    note_share: float = 0.6,
    most_waver: float = 0.015,
    pitch: Callable[[Stage], Samples] = buzz_pitch,
) -> Wanted:
    """One sound to the scene's end. Unless it wavers, it leaves the target after a while."""
    rng, block = stage.rng, stage.rate // BLOCKS_PER_SECOND
    first = int(rng.integers(15, 130)) * block
    hz, age = pitch(stage), (np.arange(stage.length) - first) / stage.rate
    kept = np.interp(age, BUZZ_FADE_SECONDS, [1, 0]).astype(np.float32)
    if rng.random() < note_share:
        middle = hz[0] if rng.random() < 0.3 else log_uniform(rng, 90, 600)
        hz, kept = middle * waver(stage, stage.length, most_waver), np.ones_like(kept)
    f0 = np.select([age < 0, kept == 1, kept > 0], [0, hz, UNKNOWN], 0)[::block]
    samples = np.pad(note(stage, hz[first:]), (first, 0))
    return Wanted(samples, np.resize(f0, block_count(stage)).astype(np.float32), kept=kept)


def notes(stage: Stage) -> Wanted:
    """Held notes over the whole F0 range. Only a short one may be perfectly steady."""
    rng, block = stage.rng, stage.rate // BLOCKS_PER_SECOND
    samples, f0 = np.zeros(stage.length, np.float32), np.zeros(block_count(stage), np.float32)
    first = int(rng.integers(25, 130))
    while first < len(f0) - 20:
        is_steady = rng.random() < 0.5
        blocks = rng.integers(25, 125) if is_steady else log_uniform(rng, 40, 900)
        last = min(first + int(blocks), len(f0) - 2)
        length = (last - first) * block
        curve = np.ones(length, np.float32) if is_steady else waver(stage, length, 0.07)
        # Half of them lie where buzz and engines do, which they are most easily taken for.
        middle = log_uniform(rng, 50, 800) if rng.random() < 0.5 else log_uniform(rng, 70, 200)
        hz = (middle * curve).clip(50, 800)
        samples[first * block : last * block] = note(stage, hz)
        f0[first:last] = hz[::block]
        first = last + int(rng.integers(10, 80))
    return Wanted(samples, f0)


def beeps(stage: Stage) -> Wanted:
    """DTMF digits and other short tones, whose start the tone guard is too slow to save."""
    rng, samples = stage.rng, np.zeros(stage.length, np.float32)
    on, off = (int(log_uniform(rng, 0.04, 0.5) * stage.rate) for _ in range(2))
    phase = 2 * np.pi * np.arange(on) / stage.rate
    is_dtmf = rng.random() < 0.6
    for start in range(int(rng.integers(off, 3 * off)), len(samples) - on, on + off):
        digit = [rng.choice(DTMF_ROWS_HZ), rng.choice(DTMF_COLUMNS_HZ)]
        tones = digit if is_dtmf else rng.uniform(350, 2400, rng.integers(1, 3))
        samples[start : start + on] = np.sin(np.outer(tones, phase)).sum(0)
    return Wanted(samples, np.zeros(block_count(stage), np.float32), is_speech=False)


def draw(stage: Stage, telephone: bool) -> Wanted:
    if happens(stage, stage.emphasis.straight_note_share):
        return note_or_buzz(stage, note_share=1, most_waver=2 * LEAST_WAVER)
    if happens(stage, stage.emphasis.low_buzz_share):
        return note_or_buzz(stage, note_share=0, pitch=low_buzz_pitch)
    kind, guise = stage.rng.random(2)
    if kind < BEEP_SHARE:
        return beeps(stage)
    kind = (kind - BEEP_SHARE) / stage.emphasis.note_factor
    if kind < NOTE_OR_BUZZ_SHARE:
        return note_or_buzz(stage)
    is_talk = kind >= NOTE_OR_BUZZ_SHARE + NOTES_SHARE
    speak = sentences if happens(stage, stage.emphasis.sentence_share) else conversation
    wanted = speak(stage, telephone) if is_talk else notes(stage)
    if is_talk and guise > 0.45:
        wanted = close_up(stage, wanted)
    wanted.samples = at_unit_level(wanted.samples, stage.rate)
    if guise < stage.emphasis.room_share:
        return in_a_room(stage, wanted)
    is_mistuned = guise - stage.emphasis.room_share < (0.06 if telephone else 0.01)
    return mistuned(stage, wanted) if is_mistuned else wanted
