"""Worker threads, and what runs in them."""
