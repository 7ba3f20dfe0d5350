"""Modern Standard Arabic."""
