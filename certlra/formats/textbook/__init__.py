"""Textbook notation: one formula a line."""
