"""Take pictures of windows and workflows, number their parts, and save them small."""

import numpy as np
from AnyQt.QtCore import QMarginsF, QPoint, QPointF, QRect, QRectF, QSize, Qt
from AnyQt.QtGui import QColor, QImage, QPainter
from AnyQt.QtWidgets import QApplication, QGroupBox, QTabWidget, QWidget
from orangecanvas.canvas.scene import CanvasScene
from PIL import Image
from scipy.ndimage import maximum_filter, minimum_filter

from orange_gradedfactors.widgets.canvas.headless import registry

#: Pixels of a picture to a pixel of the screen, so that text survives a page's scaling.
SCALE = 1.5
RADIUS = 9
#: Text differs from its background by more grey levels than this, and frames by fewer.
INK = 90


def box(window, title):
    """The group box whose title begins so."""
    for each in window.findChildren(QGroupBox):
        if each.title().strip().casefold().startswith(title.casefold()):
            return each
    raise LookupError(f"{window.name} has no box “{title}”.")


def spot(part, window):
    """Where a part's number belongs: after a box's title or the last tab, or else at its top."""
    if isinstance(part, QGroupBox):
        width = part.fontMetrics().horizontalAdvance(part.title())
        point = QPoint(width + 2 * RADIUS, RADIUS - 2)
    elif isinstance(part, QTabWidget) and part.count() > 1:
        last = part.tabBar().tabRect(part.count() - 1)
        point = QPoint(last.right() + 2 * RADIUS, last.center().y())
    else:
        point = QPoint(part.width() - 2 * RADIUS, min(part.height() // 2, 2 * RADIUS))
    if not part.isVisible():
        raise ValueError(f"{part} is to be numbered, but is hidden.")
    return part.mapTo(window, point)


def of_window(window, size, parts=(), only=None):
    """The window, or `only` one part of it, with a numbered disc at each of `parts`."""
    window.show()
    window.resize(*size)
    for _ in range(10):
        QApplication.processEvents()
    if focused := window.focusWidget():
        focused.clearFocus()
    shown = only or window
    image = _sheet(shown.size())
    QWidget.render(shown, image)  # a graphics view has a `render` of its own
    for number, part in enumerate(parts, 1):
        _disc(image, _blank_near(image, spot(part, shown)), number)
    with QPainter(image) as painter:
        painter.setPen(QColor("#b0b0b0"))
        painter.drawRect(QRect(QPoint(), shown.size() - QSize(1, 1)))
    window.hide()
    return image


def of_workflow(scheme):
    """The widgets, links and notes as the canvas draws them."""
    scene = CanvasScene()
    scene.set_registry(registry())
    scene.set_node_animation_enabled(False)
    scene.set_scheme(scheme)
    scene.anchor_layout().activate()
    scene.clearSelection()
    QApplication.processEvents()
    area = scene.itemsBoundingRect() + QMarginsF(12, 12, 12, 12)
    image = _sheet(area.size().toSize())
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.Antialiasing | QPainter.TextAntialiasing)
        scene.render(painter, QRectF(QPointF(), area.size()), area)
    scene.clear_scene()
    return image


def save(image, path):
    picture = Image.fromarray(_pixels(image))
    picture.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)


def _sheet(size):
    image = QImage(size * SCALE, QImage.Format_RGB32)
    image.setDevicePixelRatio(SCALE)
    image.fill(Qt.white)
    return image


def _pixels(image):
    image = image.convertToFormat(QImage.Format_RGBX8888)
    data = np.frombuffer(image.constBits().asstring(image.sizeInBytes()), np.uint8)
    return data.reshape(image.height(), image.width(), 4)[..., :3]


def _blank_near(image, point):
    """The nearest place where a disc covers no text."""
    grey, side = _pixels(image).mean(axis=2), round(2 * RADIUS * SCALE) + 1
    contrast = maximum_filter(grey, side) - minimum_filter(grey, side, mode="constant")
    rows, columns = np.nonzero(contrast < INK)
    nearest = np.hypot(columns - point.x() * SCALE, rows - point.y() * SCALE).argmin()
    return QPointF(columns[nearest], rows[nearest]) / SCALE


def _disc(image, centre, number):
    area = QRectF(centre, centre) + QMarginsF(RADIUS, RADIUS, RADIUS, RADIUS)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.Antialiasing)
        painter.setPen(Qt.NoPen)
        painter.setBrush(QColor("#c2185b"))
        painter.drawEllipse(area)
        font = painter.font()
        font.setBold(True)
        font.setPixelSize(12)
        painter.setFont(font)
        painter.setPen(Qt.white)
        painter.drawText(area, Qt.AlignCenter, str(number))
