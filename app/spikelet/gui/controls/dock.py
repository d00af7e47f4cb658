"""A dock with a slim title bar."""

from PySide6.QtWidgets import QDockWidget, QMainWindow, QWidget

from spikelet.gui.controls.basic import button, holding, label, row, tip


def dock(window: QMainWindow, name: str, title: str, panel: QWidget, heading: QWidget | None = None) -> QDockWidget:
    """`heading` stands in the title bar in place of the title, for a panel that cannot spare a row for it."""
    made = QDockWidget(title, window)
    made.setObjectName(name)
    made.setWidget(panel)
    if heading is None:
        heading = label(title)
        heading.setProperty("heading", True)
        heading.setToolTip(tip("Drag to move this panel, or double-click to float it."))
    close = button("✕", "Hide this panel. View, Panels brings it back.", made.close, framed=False)
    close.setProperty("quiet", True)
    made.setTitleBarWidget(holding(row(heading, None, close)))
    return made
