"""Scores the built element, and its peers, on speech corpora."""

import os

# Else importing ONNX Runtime starts a thread that reports to its maker, and makes forking unsafe.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"
