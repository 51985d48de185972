"""Recording, trimming and writing certificates."""
