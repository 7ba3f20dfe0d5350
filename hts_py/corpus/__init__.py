"""Finding and reading a corpus."""
