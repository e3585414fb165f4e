"""What the library and the plugin export, and all that the library can call."""

import os
import subprocess
import unittest
from pathlib import Path

# The core may allocate and read its one variable at set-up. It must not lock, print or abort.
ALLOWED_CALLS = """aligned_alloc malloc free getenv strcmp memcpy memmove memset cexp
cos exp expf exp2f floor fmax fmin fmaxf frexpf ilogbf log10 log10f log2f logf lround pow sin
sincos sqrt sqrtf fegetenv fesetenv"""


def symbols(variable, which):
    listing = subprocess.check_output(["nm", "-D", which, os.environ[variable]], text=True)
    names = (line.split()[-1].split("@")[0] for line in listing.splitlines())
    return {name for name in names if not name.startswith("_")}  # the toolchain's own


class Symbols(unittest.TestCase):
    def test_library_exports_the_promised_list(self):
        promised = Path(__file__).with_name("exported_symbols.txt").read_text().split()
        self.assertEqual(symbols("LIBRARY", "--defined-only"), set(promised))

    def test_library_calls_only_memory_and_maths(self):
        self.assertEqual(symbols("LIBRARY", "--undefined-only") - set(ALLOWED_CALLS.split()), set())

    def test_plugin_exports_only_its_entry_points(self):
        expected = {"gst_plugin_pdenhance_get_desc", "gst_plugin_pdenhance_register"}
        self.assertEqual(symbols("PLUGIN", "--defined-only"), expected)


if __name__ == "__main__":
    unittest.main()
