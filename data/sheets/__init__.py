"""From files to grids of cells, whatever the format."""
