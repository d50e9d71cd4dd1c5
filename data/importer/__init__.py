"""From grids of cells, as planners keep them, to a case."""
