"""Scores the built element, and its peers, on speech corpora."""
