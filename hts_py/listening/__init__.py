"""Listening tests: a blind page for listeners, and the scores of their answers."""
