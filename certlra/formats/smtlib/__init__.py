"""SMT-LIB 2.6."""
