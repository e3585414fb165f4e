"""The tool's peak memory for a long input over that for a short one.

tool_memory.py TOOL SPEECH.wav [HOURS [OPTION...]]
"""

import os
import struct
import subprocess
import sys
from pathlib import Path

BYTES_PER_SECOND = 16000


def peak_kib(tool: list[str], samples: bytes, seconds: float) -> int:
    size = int(seconds * BYTES_PER_SECOND) // len(samples) * len(samples)
    header = struct.pack("<4sI8s", b"RIFF", size + 36, b"WAVEfmt ")
    header += struct.pack("<IHHIIHH4sI", 16, 1, 1, 8000, BYTES_PER_SECOND, 2, 16, b"data", size)
    command = [*tool, "--quiet", "--pitch", os.devnull, "-", "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as child:
        assert child.stdin
        child.stdin.write(header)
        for _ in range(size // len(samples)):
            child.stdin.write(samples)
        child.stdin.flush()
        # Read while it runs: the figure from wait() starts at this interpreter's own size.
        status = Path(f"/proc/{child.pid}/status").read_text()
    if child.returncode != 0:
        sys.exit("the tool failed")
    return int(status.split("VmHWM:")[1].split()[0])


def main(program: str, speech: str, hours: str = "0.5", *options: str) -> None:
    tool = [program, *options]
    samples = Path(speech).read_bytes()[44 : 44 + 2 * BYTES_PER_SECOND]
    peak_kib(tool, samples, 10)  # may have to scan the plugins
    short, long = (peak_kib(tool, samples, seconds) for seconds in (10, 3600 * float(hours)))
    print(f"peak memory: {short} KiB for 10 s, {long} KiB for {hours} h, {long / short:.2f} times")


if __name__ == "__main__":
    main(*sys.argv[1:])
