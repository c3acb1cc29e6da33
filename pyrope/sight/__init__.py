"""Link strength from what stands in the way, as far as an operator's map and reports tell."""
