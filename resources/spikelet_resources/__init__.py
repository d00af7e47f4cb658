"""Icons, colour maps and demo descriptions, read with `importlib.resources`."""
