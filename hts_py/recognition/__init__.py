"""Phone and word recognition on the HSMMs that voices use, and its scoring."""
