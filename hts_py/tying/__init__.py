"""Sharing parameters between contexts."""
