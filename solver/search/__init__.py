"""The hybrid search: DE over plans, each trial improved by annealed chains of moves."""
