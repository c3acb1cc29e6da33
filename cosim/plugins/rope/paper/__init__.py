"""The figures of the paper's evaluation, from a sweep."""
