"""Road distances and times from an OSRM server."""
