"""What every layer uses: errors, units, limits, safe writing and the cache."""
