"""Verified certificates, laid out for people."""
