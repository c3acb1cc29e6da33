"""A trajectory predictor in the style of MODA. Importing its parts loads torch."""
