"""The rows of the tables: the suppressors and pitch trackers under test in each band."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from . import mmse
from .audio import Audio, Result, Runner
from .corpus import Band
from .gstreamer import run_element
from .peers import deepfilternet, praat, rnnoise, speex, swiftf0, webrtc

ELEMENTS = {Band.TELEPHONE: "pdenhance", Band.WIDE: "pdenhancewide"}
PUBLISHED = "speech-guard=false min-gain-db=-15 speech-smoothing=0.96"


@dataclass(frozen=True)
class System:
    """Runners by the name of their setting. The evaluation reports the best of them."""

    settings: dict[str, Runner]
    pitch_only: bool = False


def unprocessed(audio: Audio) -> Result:
    return Result(audio)


def element(band: Band, properties: str) -> System:
    return System({"": partial(run_element, f"{ELEMENTS[band]} {properties}")})


def sweep(run: Callable[[Any, Audio], Result], label: str, *values: Any) -> dict[str, Runner]:
    return {label.format(value): partial(run, value) for value in values}


def in_both_bands(band: Band) -> dict[str, System]:
    return {
        "classic": element(band, "method=classic"),
        "neural": element(band, "method=neural"),
        "classic-low-latency": element(band, "method=classic low-latency=true"),
        "neural-low-latency": element(band, "method=neural low-latency=true"),
        "speexdsp": System(sweep(speex.run, "{} dB", -10, -15, -20, -30, -40)),
        "webrtc": System(sweep(webrtc.run_current, "level {}", 0, 1, 2, 3)),
        "rnnoise": System({"": rnnoise.run}),
        "deepfilternet3": System({"": deepfilternet.run}),
    }


SYSTEMS = {
    Band.TELEPHONE: {
        "method-1": System({"unprocessed": unprocessed}),
        "method-2": element(Band.TELEPHONE, f"{PUBLISHED} method=voiced-only"),
        "method-3": element(Band.TELEPHONE, f"{PUBLISHED} comb-filter=false"),
        "method-4": element(Band.TELEPHONE, PUBLISHED),
        "method-5": System({"": mmse.run}),
        **in_both_bands(Band.TELEPHONE),
        "webrtcdsp": System(
            sweep(webrtc.run_webrtcdsp, "{}", "low", "moderate", "high", "very-high")
        ),
        "praat": System(
            sweep(praat.run, "voicing {}", 0.25, 0.3, 0.35, 0.4, 0.45, 0.5), pitch_only=True
        ),
        "swift-f0": System(
            sweep(swiftf0.run, "confidence {}", 0.2, 0.3, 0.4, 0.5, 0.6, 0.7), pitch_only=True
        ),
    },
    Band.WIDE: {"unprocessed": System({"": unprocessed}), **in_both_bands(Band.WIDE)},
}
