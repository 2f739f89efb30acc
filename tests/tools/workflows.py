"""Write .ows files that hold no window sizes, recent files or other traces of a machine."""

import base64
import pickle
from pkgutil import resolve_name
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from orangewidget.settings import Context
from orangewidget.utils.filedialogs import RecentPath

from orange_gradedfactors.widgets import NAME
from orange_gradedfactors.widgets.canvas.headless import registry


def defaults(kind):
    """The settings that a widget class itself declares, as a new installation has them."""
    names = kind.settingsHandler.provider.settings
    return {name: setting.default for name, setting in vars(kind).items() if name in names}


def context(**columns):
    """The saved choice of columns in one of Orange's plots: a number, then a category."""
    kinds = dict(zip(columns.values(), (2, 1), strict=True))
    values = {setting: (name, 100 + kinds[name]) for setting, name in columns.items()}
    return Context(attributes={}, metas=kinds, values=values)


class Sketch:
    def __init__(self, title, description=""):
        self.root = Element("scheme", version="2.0", title=title, description=description)
        self.nodes, self.links, self.notes, _, self.properties = (
            SubElement(self.root, tag)
            for tag in ("nodes", "links", "annotations", "thumbnail", "node_properties")
        )
        self.known = {}

    def add(self, widget, x, y, title=None, **settings):
        """Place a widget, named as in the toolbox; returns its title."""
        found = next(w for w in registry().widgets() if w.name == widget)
        title, number = title or widget, str(len(self.nodes))
        self.known[title] = number, found
        SubElement(
            self.nodes,
            "node",
            id=number,
            name=found.name,
            qualified_name=found.qualified_name,
            project_name=found.project_name,
            version="",
            title=title,
            position=f"({x}.0, {y}.0)",
        )
        kind = resolve_name(found.qualified_name)
        if found.category == NAME:
            # Orange fills a gap with what the user chose last, not with the default.
            settings = defaults(kind) | settings
        if settings:
            settings["__version__"] = kind.settings_version
            stored = SubElement(self.properties, "properties", node_id=number, format="literal")
            stored.text = repr(settings)
            if settings.keys() & {"recent_paths", "context_settings"}:
                stored.set("format", "pickle")
                stored.text = base64.encodebytes(pickle.dumps(settings, 4)).decode()
        return title

    def file(self, name, x, y, title=None):
        """Orange's File widget, on a file beside the workflow."""
        return self.add("File", x, y, title, recent_paths=[RecentPath(name, "basedir", name)])

    def link(self, source, output, sink, input_="Data"):
        (start, sender), (end, receiver) = self.known[source], self.known[sink]
        SubElement(
            self.links,
            "link",
            id=str(len(self.links)),
            source_node_id=start,
            sink_node_id=end,
            source_channel=output,
            sink_channel=input_,
            enabled="true",
            source_channel_id=next(o.id for o in sender.outputs if o.name == output),
            sink_channel_id=next(i.id for i in receiver.inputs if i.name == input_),
        )

    def note(self, text, x, y, width=170, height=100):
        note = SubElement(self.notes, "text", id=str(len(self.notes)), type="text/plain")
        note.attrib |= {"rect": f"({x}.0, {y}.0, {width}.0, {height}.0)", "font-size": "13"}
        note.text = text

    def text(self):
        indent(self.root, "\t")
        return tostring(self.root, "unicode", xml_declaration=False) + "\n"

    def write(self, path):
        path.write_text("<?xml version='1.0' encoding='utf-8'?>\n" + self.text(), "utf-8")
        return path
