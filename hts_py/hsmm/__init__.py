"""The hidden semi-Markov model: densities, searches and statistics."""
