"""Speed and memory, on demand: python -m tests.benchmarks [NAME]...  Run nothing beside them."""
