"""Corpus design: choosing the lines to record or to test with."""
