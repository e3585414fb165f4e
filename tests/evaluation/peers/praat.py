"""Praat's autocorrelation pitch tracker."""

import parselmouth

from ..audio import Audio, Result
from ..corpus import F0_RANGE_HZ, praat_track


def run(voicing_threshold: float, audio: Audio) -> Result:
    low, high = F0_RANGE_HZ
    pitch = parselmouth.Sound(audio.samples, audio.rate).to_pitch_ac(
        0.008, pitch_floor=low, pitch_ceiling=high, voicing_threshold=voicing_threshold
    )
    return Result(pitch=praat_track(pitch))
