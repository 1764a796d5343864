"""Runs the rules of a Python model in Python itself, to the same bits as their translation."""
