"""Exact models: two mixed-integer programs on HiGHS, and a constraint model on CP-SAT."""
