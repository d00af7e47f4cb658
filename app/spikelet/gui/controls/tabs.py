"""A row of tabs for a chart that changes what it draws."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar

from spikelet.gui.controls.basic import configured


def tab_bar(names: Iterable[str]) -> QTabBar:
    bar = configured(
        QTabBar(), expanding=False, elideMode=Qt.TextElideMode.ElideNone, focusPolicy=Qt.FocusPolicy.TabFocus
    )
    bar.setUsesScrollButtons(False)
    for name in names:
        bar.addTab(name)
    return bar
