"""Equality and uninterpreted functions within the search, by congruence closure."""
