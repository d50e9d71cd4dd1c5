"""The planning model and its solvers. Knows nothing of files, tables or screens."""
