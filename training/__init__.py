"""Trains the network behind method=neural."""
