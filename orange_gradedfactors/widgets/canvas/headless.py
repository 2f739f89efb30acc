"""Load a workflow as the canvas would, and run it with no window."""

from __future__ import annotations

import time
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, Self

import Orange.widgets.utils.webview  # noqa: F401  (WebEngine must load before the application)
from AnyQt.QtCore import QEvent
from AnyQt.QtWidgets import QApplication
from Orange.canvas.config import Config
from Orange.widgets.widget import OWWidget
from orangecanvas import config
from orangecanvas.registry import WidgetRegistry
from orangecanvas.scheme import readwrite
from orangewidget.utils.signals import LazyValue


@cache
def application() -> QApplication:
    return QApplication.instance() or QApplication(["gradedfactors"])


@cache
def registry() -> WidgetRegistry:
    """Every widget that the canvas would show."""
    application()
    settings, found = Config(), WidgetRegistry()
    config.set_default(settings)
    settings.widget_discovery(found).run(settings.widgets_entry_points())
    return found


class Workflow:
    """A running workflow, whose widgets are found by their titles."""

    def __init__(self, path: Path) -> None:
        widgets = registry()
        #: What the canvas would have warned about on opening the file.
        self.warnings: list[Exception] = []
        self.scheme = Config().workflow_constructor()
        self.scheme.set_runtime_env("basedir", str(path.resolve().parent))
        options: dict[str, Any] = {"error_handler": self.warnings.append}
        if hasattr(readwrite, "PickleFallback"):  # orange-canvas-core 0.2.11 and later
            options["warning_handler"] = self.warnings.append
            options["pickle_fallback"] = readwrite.PickleFallback.RESTRICTED
        with path.open("rb") as stream:
            self.scheme.load_from(stream, registry=widgets, **options)
        self.widgets: dict[str, OWWidget] = {
            node.title: self.scheme.widget_for_node(node) for node in self.scheme.nodes
        }
        self.settle()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.scheme.clear()
        QApplication.sendEvent(self.scheme, QEvent(QEvent.Close))
        application().processEvents()

    def settle(self, seconds: float = 120) -> None:
        """Return once no widget has work left."""
        signals, deadline, quiet = self.scheme.signal_manager, time.monotonic() + seconds, 0
        while quiet < 5:
            if time.monotonic() > deadline:
                raise TimeoutError(f"The workflow is still running after {seconds:g} seconds.")
            application().processEvents()
            busy = signals.has_pending() or signals.invalidated_nodes() or signals.active_nodes()
            quiet = 0 if busy else quiet + 1
            time.sleep(0.005)

    def output(self, title: str, name: str) -> Any:
        """What the widget last sent on an output."""
        node = next(node for node in self.scheme.nodes if node.title == title)
        link = SimpleNamespace(source_node=node, source_channel=node.output_channel(name))
        value: Any = next(iter(self.scheme.signal_manager.link_contents(link).values()), None)
        return value.get_value() if LazyValue.is_lazy(value) else value

    def complaints(self) -> list[str]:
        """The widgets' errors and warnings."""
        return [
            f"{title}: {message}"
            for title, widget in self.widgets.items()
            for message in (*widget.Error.active, *widget.Warning.active)
        ]
