"""Plots the pitch track of a file with PyGObject: plot_pitch.py IN OUT.png"""

import sys

import gi
from matplotlib.figure import Figure

gi.require_version("Gst", "1.0")
from gi.repository import Gst  # noqa: E402


def track_pitch(path: str) -> list[tuple[float, float]]:
    """The time in seconds and F0 in Hz of each voiced frame."""
    # The tee keeps wavparse out of pull mode, in which it cannot read data of odd length.
    pipeline = Gst.parse_launch(
        "filesrc name=file ! tee ! decodebin ! audioconvert ! audioresample"
        " ! pdenhance method=neural ! fakesink"
    )
    pipeline.get_by_name("file").set_property("location", path)
    pipeline.set_state(Gst.State.PLAYING)
    track = []
    try:
        while (
            message := pipeline.get_bus().timed_pop(Gst.CLOCK_TIME_NONE)
        ).type != Gst.MessageType.EOS:
            if message.type == Gst.MessageType.ERROR:
                sys.exit(f"{path}: {message.parse_error().gerror.message}")
            frame = message.get_structure()
            if message.has_name("pdenhance") and frame.get_value("voiced"):
                centre = frame.get_value("stream-time") + frame.get_value("duration") / 2
                track.append((centre / Gst.SECOND, frame.get_value("f0")))
    finally:
        pipeline.set_state(Gst.State.NULL)
    return track


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    Gst.init(None)
    points = track_pitch(sys.argv[1])
    if not points:
        sys.exit(f"{sys.argv[1]}: found no voiced speech")
    figure = Figure(figsize=(9, 3), layout="constrained")
    axes = figure.subplots()
    axes.plot([time for time, _ in points], [f0 for _, f0 in points], ".")
    axes.set(xlabel="seconds", ylabel="F0, Hz")
    figure.savefig(sys.argv[2])
