"""The docks, which join charts and controls to the workbench."""
