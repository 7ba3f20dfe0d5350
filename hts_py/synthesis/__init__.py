"""Voices, and how they speak."""
