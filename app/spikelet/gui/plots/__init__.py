"""Charts: they draw what they are given."""
