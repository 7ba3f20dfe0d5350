"""Measures of a voice."""
