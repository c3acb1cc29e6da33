"""SUMO's own files. SUMO itself reads them wherever it can."""
