"""Named things that can be ticked, chosen, renamed and removed."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QMenu

from spikelet.gui.controls.basic import configured, tip


class TickList(QListWidget):
    ticked = Signal(int, bool)
    chosen = Signal(int)
    renamed = Signal(int, str)
    removed = Signal(int)

    def __init__(self, help: str) -> None:
        super().__init__()
        configured(self, toolTip=tip(help))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(2 * self.fontMetrics().height())
        self._entries: list[tuple[str, bool]] = []
        self._just_ticked = False
        self.itemChanged.connect(self._changed)
        self.itemClicked.connect(self._clicked)

    def sizeHint(self) -> QSize:
        return QSize(100, 4 * self.fontMetrics().height())

    def show_entries(self, entries: Sequence[tuple[str, bool]]) -> None:
        if list(entries) == self._entries:
            return
        self._entries = list(entries)
        self.blockSignals(True)
        while self.count() > len(entries):
            self.takeItem(self.count() - 1)
        for index, (name, ticked) in enumerate(entries):
            item = self.item(index) or QListWidgetItem(self)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable | Qt.ItemFlag.ItemIsUserCheckable)
            item.setText(name)
            item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.blockSignals(False)

    def mousePressEvent(self, event: Any) -> None:
        self._just_ticked = False
        super().mousePressEvent(event)

    def keyPressEvent(self, event: Any) -> None:
        if self.currentItem() is not None and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.removed.emit(self.currentRow())
        elif (
            self.currentItem() is not None
            and event.key() == Qt.Key.Key_Return
            and not self.indexWidget(self.currentIndex())
        ):
            self.chosen.emit(self.currentRow())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: Any) -> None:
        if (item := self.itemAt(event.pos())) is not None:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.addAction("Rename", lambda: self.editItem(item))
            menu.addAction("Remove", lambda: self.removed.emit(self.row(item)))
            menu.popup(event.globalPos())

    def _changed(self, item: QListWidgetItem) -> None:
        index, ticked = self.row(item), item.checkState() == Qt.CheckState.Checked
        name, was_ticked = self._entries[index]
        if ticked != was_ticked:
            self._just_ticked = True
            self.ticked.emit(index, ticked)
        elif not item.text().strip():
            item.setText(name)
        elif item.text() != name:
            self.renamed.emit(index, item.text())

    def _clicked(self, item: QListWidgetItem) -> None:
        if not self._just_ticked:
            self.chosen.emit(self.row(item))
