"""Phone and word recognition on the HSMM core."""
