"""The base of axes and captions."""

import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsItem

from spikelet.gui.theme import Look


class Lettering(pg.GraphicsWidget):
    """Text is slow to draw and seldom changes, so on screen it is kept as pixels until `show_anew` sees a change."""

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self._shown: object = None
        self.setExportMode(False)

    def setExportMode(self, export: bool, options: object = None) -> None:
        self.setCacheMode(QGraphicsItem.CacheMode.NoCache if export else QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def show_anew(self, *content: object) -> bool:
        """Repaint, and return true, if `content` or the look is not what was last shown."""
        shown, self._shown = self._shown, (self._look.theme, self._look.points, *content)
        if shown != self._shown:
            self.update()
        return shown != self._shown
