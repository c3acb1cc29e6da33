"""Radio maps of a scenario's base stations, from its loss model or from a ray tracer."""
