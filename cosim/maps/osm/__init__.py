"""OpenStreetMap, as editors and servers save it."""
