"""Letter-to-sound: reading the words that no lexicon lists."""
