"""The certlra command."""
