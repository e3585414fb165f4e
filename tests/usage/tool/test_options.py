"""Options and properties: they do what they do to the elements, and bad ones are refused."""

import array
import os
import re
import shlex
import subprocess
import unittest
from pathlib import Path

from case import NOISY_SPEECH, TOOL, ToolTest, read_wav, sox

ROOT = Path(__file__).resolve().parents[3]


class Options(ToolTest):
    def test_options_are_short_for_properties(self):
        def output(*options):
            self.succeed(*options, "in.wav", "out.wav")
            return read_wav("out.wav")

        self.assertEqual(output("--method", "neural"), output("--set", "method=neural"))
        self.assertNotEqual(output("--method", "neural"), output())
        self.assertEqual(output("--min-gain-db", "-6"), output("--set=min-gain-db=-6"))
        self.assertNotEqual(output("--min-gain-db", "-6"), output())
        self.assertEqual(output("--set", "post-messages=false"), output())

    def test_version_and_help(self):
        self.assertRegex(self.succeed("--version").stdout, rb"^pdenhance \d+\.\d+\.\d+\n$")
        self.assertIn(b"min-f0", self.succeed("--help").stdout)

    def test_the_default_strength_is_as_help_and_the_manuals_say(self):
        shown = self.succeed("--help").stdout.decode()
        narrow, wide = re.search(r"default (-\d+), or (-\d+) with -k", shown).groups()
        for page in ("docs/tool.md", "gst/tool/pdenhance.1"):
            text = (ROOT / page).read_text().replace("\\-", "-")
            self.assertIn(f"default is {narrow}, or {wide} with", text)
        for mode, strength in (([], narrow), (["-k"], wide)):
            told = self.succeed(*mode, "-g", strength, NOISY_SPEECH, "-")
            self.assertTrue(told.stdout == self.succeed(*mode, NOISY_SPEECH, "-").stdout)

    def test_bad_options(self):
        cases = {
            'unknown property "colour"': "--set colour=red",
            'unknown property "name"': "--set name=x",
            "NAME=VALUE": "--set bypass",
            "from -60 to 0": "--min-gain-db 5",
            'not "nan"': "--min-gain-db nan",
            'not "3dB"': "--min-gain-db 3dB",
            "one of classic, voiced-only, neural": "--method best",
            "true or false": "--set bypass=perhaps",
            "whole number": "--set bands=20.5",
            'not "4294967316"': "--set bands=4294967316",
            "post-messages": "--pitch p.csv --set post-messages=false",
            "--channel must be": "--channel 0",
            "--track must be": "--track one",
            "--encoding must be": "--encoding mp3",
            "--loud": "--loud",
            "an input and an output": "extra.wav",
        }
        for cause, options in cases.items():
            with self.subTest(options):
                self.fail_with(cause, *options.split(), "in.wav", "out.wav", status=2)
        self.fail_with("min-f0 must be below max-f0", "--set=min-f0=500", "in.wav", "out.wav")


@unittest.skipIf(os.environ.get("INSTRUMENTED"), "gst-launch-1.0 cannot load such a plugin")
class Elements(ToolTest):
    def gst(self, line):
        registry = os.environ["GST_REGISTRY"] + ".docs"
        env = {**os.environ, "GST_PLUGIN_PATH": str(Path(TOOL).parent), "GST_REGISTRY": registry}
        return subprocess.run(shlex.split(line), env=env, check=True, stdout=subprocess.PIPE).stdout

    def test_the_tool_gives_what_the_elements_give(self):
        sox(f"{NOISY_SPEECH} -e float narrow.wav trim 0 2")
        sox(f"{NOISY_SPEECH} -e float -r 44100 -c 2 wide.wav trim 0 2")
        cases = (("pdenhance", "narrow.wav", []), ("pdenhancewide", "wide.wav", ["-k"]))
        for element, name, options in cases:
            for latency in ("low-latency=false", "low-latency=true"):
                with self.subTest(element, latency=latency):
                    source = f"filesrc location={name} ! wavparse"
                    wanted = self.gst(f"gst-launch-1.0 -q {source} ! {element} {latency} ! fdsink")
                    found = self.succeed(*options, "-s", latency, "--encoding=float", name, "-")
                    samples = found.stdout.partition(b"data")[2][4:]
                    self.assertTrue(array.array("f", samples) == array.array("f", wanted))

    def test_every_property_of_the_elements_can_be_set(self):
        listed = self.gst("gst-inspect-1.0 pdenhancewide").decode().split("Element Properties:")[1]
        names = set(re.findall(r"^  ([a-z\d-]+) *: ", listed, re.M)) - {"name", "parent", "qos"}
        shown = self.succeed("--help").stdout.decode().split("Properties for --set:")[1]
        self.assertEqual(set(re.findall(r"^  (\S+)", shown, re.M)), names)


if __name__ == "__main__":
    unittest.main()
