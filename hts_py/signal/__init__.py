"""From waveforms to features and back."""
