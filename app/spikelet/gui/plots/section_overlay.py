"""What is drawn over a section: the design window, horizons, wells, stale traces and the crosshair."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QTransform

from spikelet.core.arrays import Array
from spikelet.gui.plots.shapes import line_within, mapped
from spikelet.gui.theme import LIGHT, Look, hatch, tint
from spikelet.numerics.runs import true_runs

_WELL_SWING = 18  # pixels at the largest reflection


@dataclass(frozen=True, eq=False)
class WellMark:
    name: str
    trace: int
    times: Array  # ms
    reflectivity: Array


@dataclass(frozen=True, eq=False)
class Marks:
    """Times are in ms, with one for each trace."""

    window: tuple[Array, Array] | None = None
    horizons: tuple[tuple[str, Array], ...] = ()
    wells: tuple[WellMark, ...] = ()
    pinned: int | None = None


class SectionOverlay(pg.GraphicsObject):
    """Its colours are the light theme's in either theme, because it lies on the section and not on the paper."""

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self.marks = Marks()
        self.stale: Array | None = None
        self.off_scale = False
        self.named = True  # its marks carry their names
        self.wipe: float | None = None
        self.cursor_at: QPointF | None = None
        self.rubber_band: QRectF | None = None
        self.setZValue(1000)

    def boundingRect(self) -> QRectF:
        view = self.getViewBox()
        return view.viewRect() if isinstance(view, pg.ViewBox) else QRectF()

    def viewTransformChanged(self) -> None:
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: Any) -> None:
        to_pixels = painter.transform()
        frame = to_pixels.mapRect(self.boundingRect())
        painter.resetTransform()
        painter.setFont(self._look.font)
        if self.stale is not None:
            for run in true_runs(self.stale):
                left, right = (to_pixels.map(QPointF(trace - 0.5, 0)).x() for trace in (run.start, run.stop))
                stripe = QRectF(left, frame.top(), right - left, frame.height()).intersected(frame)
                hatch(painter, stripe, self._look.theme, 0.6)
        self._paint_marks(painter, to_pixels, frame)
        if self.wipe is not None:
            x = frame.left() + self.wipe * frame.width()
            painter.fillRect(QRectF(x - 1, frame.top(), 2, frame.height()), QColor(LIGHT.ink))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(LIGHT.ink), 2))
            painter.setBrush(QColor(LIGHT.paper))
            painter.drawRoundedRect(QRectF(x - 5, frame.center().y() - 16, 10, 32), 4, 4)
        if self._exportOpts is False:
            self._paint_pointer(painter, to_pixels, frame)
            if self.off_scale:
                self._tag(painter, "Off scale: G fits the gain", frame.topRight(), frame, LIGHT.input)

    def _paint_marks(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        marks = self.marks
        for number, edge in enumerate(marks.window or ()):
            start = self._stroke(painter, to_pixels, edge, LIGHT.wavelet, Qt.PenStyle.DashLine)
            if self.named and number == 0 and start is not None:
                self._tag(painter, "design window", start, frame, LIGHT.wavelet)
        for number, (name, times) in enumerate(marks.horizons):
            colour = LIGHT.series[2 + number % 5]
            start = self._stroke(painter, to_pixels, times, colour, Qt.PenStyle.SolidLine)
            if self.named and start is not None:
                self._tag(painter, name, start, frame, colour)
        for well in marks.wells:
            x = to_pixels.map(QPointF(well.trace, 0)).x()
            ys = to_pixels.m22() * well.times + to_pixels.dy()
            swings = well.reflectivity * _WELL_SWING / (np.abs(well.reflectivity).max() or 1)
            strip = QRectF(x - _WELL_SWING, ys[0], 2 * _WELL_SWING, ys[-1] - ys[0])
            painter.fillRect(strip.intersected(frame), tint(LIGHT.paper, 0.75))
            for path in (
                line_within(frame, np.full(2, x), np.array([frame.top(), ys[-1]])),
                line_within(frame, x + swings, ys),
            ):
                painter.strokePath(path, QPen(QColor(LIGHT.reference), 1))
            if self.named and frame.left() <= x <= frame.right():
                self._tag(painter, well.name, QPointF(x, frame.top()), frame, LIGHT.reference)
        if (
            marks.pinned is not None
            and frame.left() <= (x := to_pixels.map(QPointF(marks.pinned, 0)).x()) <= frame.right()
        ):
            painter.setPen(QPen(tint(self._ink(), 0.8), 1, Qt.PenStyle.DashLine))
            painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))

    def _ink(self) -> str:
        """A colour that shows on a pale section and on dark paper alike."""
        return LIGHT.ink if self._look.theme is LIGHT else LIGHT.faint

    def _stroke(
        self, painter: QPainter, to_pixels: QTransform, times: Array, colour: str, style: Qt.PenStyle
    ) -> QPointF | None:
        """Draws the part in view of a time for each trace, and returns where it starts."""
        view = self.boundingRect()
        first, last = max(0, int(view.left())), min(len(times) - 1, int(view.right()) + 1)
        traces = np.unique(np.linspace(first, last, 2 if np.ptp(times) == 0 else 200).round().astype(int))
        path = line_within(to_pixels.mapRect(view), *mapped(to_pixels, traces, times[traces]))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.strokePath(path, QPen(tint(LIGHT.paper, 0.85), 4))  # or it would pass for one more reflector
        painter.strokePath(path, QPen(QColor(colour), 2, style))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        seen = traces[(times[traces] >= view.top()) & (times[traces] <= view.bottom())]
        return to_pixels.map(QPointF(seen[0], times[seen[0]])) if len(seen) else None

    def _tag(self, painter: QPainter, text: str, at: QPointF, frame: QRectF, colour: str) -> None:
        metrics = QFontMetricsF(self._look.font)
        text = metrics.elidedText(text, Qt.TextElideMode.ElideRight, frame.width() - 8)
        box = QRectF(0, 0, metrics.horizontalAdvance(text) + 8, metrics.height())
        box.moveTo(min(max(at.x(), frame.left()), frame.right() - box.width()), max(at.y() - box.height(), frame.top()))
        painter.fillRect(box, QColor(colour))
        painter.setPen(QColor(LIGHT.paper))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _paint_pointer(self, painter: QPainter, to_pixels: QTransform, frame: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if self.rubber_band is not None:
            painter.setPen(QColor(LIGHT.accent))
            painter.setBrush(tint(LIGHT.accent, 0.2))
            painter.drawRect(to_pixels.mapRect(self.rubber_band).intersected(frame))
        if self.cursor_at is not None:
            at = to_pixels.map(self.cursor_at)
            painter.setPen(tint(self._ink(), 0.55))
            painter.drawLines(
                [
                    QLineF(at.x(), frame.top(), at.x(), frame.bottom()),
                    QLineF(frame.left(), at.y(), frame.right(), at.y()),
                ]
            )
