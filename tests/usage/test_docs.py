"""The manual is true: its property table, its commands, its links and its examples."""

import array
import os
import re
import shutil
import signal
import socket
import struct
import subprocess
import tempfile
import unittest
import wave
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SPEECH = Path(os.environ["SPEECH_DIR"], "mmt1.wav")
TOOL = Path(os.environ["TOOL"])
ENV = {**os.environ, "GST_PLUGIN_PATH": str(TOOL.parent), "LC_ALL": "C"}
ENV["PATH"] = f"{TOOL.parent}:{ENV['PATH']}"
ENV["GST_REGISTRY"] += ".docs"


def output_of(*command, **options):
    return subprocess.run(command, env=ENV, check=True, stdout=subprocess.PIPE, **options).stdout


def inspected_properties():
    """Each property's name, values, default and whether it is live, as the table words them."""
    text = output_of("gst-inspect-1.0", "pdenhance", text=True)
    text = text.split("Element Properties:")[1].split("Presets:")[0]
    for name, body in re.findall(r"^  (\S+?) *: (.*?)(?=^  \S|\Z)", text, re.M | re.S):
        if name in ("name", "parent", "qos"):
            continue
        default = re.search(r'Default: +(?:\d+, ")?([^\s"]+)', body)[1]
        limits = re.search(r"Range: +(\S+) - +(\S+)", body)
        choices = re.findall(r"\(\d+\): (\S+)", body)
        values = f"{limits[1]} to {limits[2]}" if limits else ", ".join(choices) or "true, false"
        yield name, values, default, "yes" if "PLAYING" in body else "no"


def commands():
    for page in PAGES:
        for block in re.findall(r"```sh\n(.*?)```", page.read_text(), re.S):
            for line in block.replace("\\\n", "").splitlines():
                if re.match(r"(\S+=\S+ +)?(gst-\w+-1.0|pdenhance) ", line):
                    yield line.replace("GST_PLUGIN_PATH=build/gst", "")


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


class Manual(unittest.TestCase):
    def test_property_table_matches_gst_inspect(self):
        text = (ROOT / "docs/element.md").read_text().split("## Properties")[1].split("\n## ")[0]
        rows = [
            line.replace("`", "").split("|")[1:5] for line in text.splitlines() if line[:3] == "| `"
        ]
        documented = sorted(tuple(cell.strip() for cell in row) for row in rows)
        self.assertEqual(documented, sorted(inspected_properties()))

    def test_every_option_is_documented(self):
        options = set(re.findall(r"--[a-z-]+", output_of(TOOL, "--help", text=True)))
        for page in ("docs/tool.md", "gst/tool/pdenhance.1"):
            text = (ROOT / page).read_text().replace("\\-", "-")
            self.assertEqual({option for option in options if option not in text}, set(), page)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_commands_run(self):
        lines = list(commands())
        self.assertGreater(len(lines), 8)
        for line in lines:
            with self.subTest(line), tempfile.TemporaryDirectory() as folder:
                shutil.copy(SPEECH, Path(folder, "in.wav"))
                line = line.replace("autoaudiosrc", "audiotestsrc is-live=true num-buffers=20")
                line = line.replace("autoaudiosink", "fakesink").replace("5004", str(free_port()))
                if "udpsrc" in line:
                    self.check_waits_for_packets(line)
                else:
                    output_of("bash", "-c", line, cwd=folder, timeout=120)

    def test_launch_lines_turn_g711_of_odd_length_into_16_bit_wav(self):
        count = 8001
        chunks = struct.pack("<4sI2H2I3H", b"fmt ", 18, 7, 1, 8000, 8000, 1, 8, 0)
        chunks += struct.pack("<4sI", b"data", count) + bytes(n % 64 for n in range(count)) + b"\0"
        mu_law = struct.pack("<4sI4s", b"RIFF", 4 + len(chunks), b"WAVE") + chunks
        lines = [line for line in commands() if "location=out.wav" in line]
        self.assertTrue(lines)
        for line in lines:
            with self.subTest(line), tempfile.TemporaryDirectory() as folder:
                Path(folder, "in.wav").write_bytes(mu_law)
                output_of("bash", "-c", line, cwd=folder, timeout=120)
                with wave.open(f"{folder}/out.wav") as written:
                    self.assertEqual((written.getsampwidth(), written.getnframes()), (2, count))

    def check_waits_for_packets(self, line):
        command = ["bash", "-c", f"exec {line}"]
        with subprocess.Popen(command, env=ENV, stdout=subprocess.PIPE, text=True) as child:
            self.assertTrue(any("New clock" in printed for printed in child.stdout))
            child.send_signal(signal.SIGINT)
            self.assertEqual(child.wait(60), 0)

    def test_core_example_gives_what_the_tool_gives(self):
        speech = array.array("f", (x / 32768 for x in array.array("h", SPEECH.read_bytes()[44:])))
        found = array.array("f", output_of(os.environ["EXAMPLE_CORE"], input=speech.tobytes()))
        wanted = array.array("h", output_of(TOOL, "-q", "-m", "neural", SPEECH, "-")[44:])
        self.assertLess(max(abs(32768 * a - b) for a, b in zip(found, wanted, strict=True)), 1.01)

    def test_embedding_example_prints_periods(self):
        printed = output_of(os.environ["EXAMPLE_EMBED"], SPEECH, "fakesink", text=True)
        self.assertGreater(len(re.findall(r"period \d+\.\d\d ms", printed)), 50)


if __name__ == "__main__":
    unittest.main()
