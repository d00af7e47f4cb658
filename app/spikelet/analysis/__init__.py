"""The numbers that say whether to believe a result."""
