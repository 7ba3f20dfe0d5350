"""Measures of a voice, reports and listening tests."""
