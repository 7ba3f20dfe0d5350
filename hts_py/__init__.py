"""HTS-style statistical parametric speech synthesis."""
