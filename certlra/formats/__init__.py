"""Text in, terms out, and back."""
