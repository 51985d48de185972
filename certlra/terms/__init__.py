"""Hash-consed terms and linear forms."""
