"""Preprocessing, encoding, and the link between the search and the simplex."""
