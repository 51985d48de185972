"""What Farkas multipliers tell about a conjunction, each result with a certificate."""
