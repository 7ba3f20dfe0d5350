"""Languages as data: a folder each."""
