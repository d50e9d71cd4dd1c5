"""The rule check's machinery. Nothing here is shared with the search."""
