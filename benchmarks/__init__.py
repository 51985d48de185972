"""Measures certlra beside other solvers. See docs/benchmarks.md."""
