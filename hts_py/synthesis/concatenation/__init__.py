"""The diphone voice: recorded units, chosen, joined and given their prosody."""
