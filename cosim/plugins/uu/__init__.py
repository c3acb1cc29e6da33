"""NR Uu as the radio to the base stations."""
