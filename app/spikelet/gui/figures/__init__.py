"""Charts as images, SVG and PDF."""
