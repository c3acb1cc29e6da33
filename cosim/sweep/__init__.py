"""`cosim sweep`: a grid of scenario values times seeds, and its one table."""
