"""Conflict-driven clause learning. It knows no arithmetic."""
