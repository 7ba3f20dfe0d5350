"""Building and scoring many voices from one file."""
