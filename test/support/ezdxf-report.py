"""Audits DXF files with ezdxf, lists their entities, and draws those that come with a picture size.

Reads a JSON list of { path, width?, height?, view?, pixelsPerMm? } and prints a report for each. Pictures go beside the files.
"""
import gc
import json
import sys

import ezdxf
from ezdxf import recover

DPI = 72


def draw(document, job):
    import matplotlib

    matplotlib.use("Agg")
    from ezdxf.addons.drawing import Frontend, RenderContext
    from ezdxf.addons.drawing.config import Configuration
    from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
    from ezdxf.addons.drawing.properties import LayoutProperties
    from matplotlib.figure import Figure

    left, bottom, right, top = job["view"]
    pixel = (right - left) / job["width"]
    figure = Figure(figsize=((job["width"] + 0.01) / DPI, (job["height"] + 0.01) / DPI), dpi=DPI)
    axes = figure.add_axes([0, 0, 1, 1])
    # Its own two also measure each shape, for limits that are set below.
    axes.add_patch = axes.add_line = axes.add_artist
    config = Configuration.defaults().with_changes(
        lineweight_scaling=job["pixelsPerMm"], max_flattening_distance=pixel / 10, min_dash_length=pixel / 10
    )
    layout = LayoutProperties.from_layout(document.modelspace())
    layout.set_colors("#ffffff")
    frontend = Frontend(RenderContext(document), MatplotlibBackend(axes, adjust_figure=False), config=config)
    frontend.draw_layout(document.modelspace(), layout_properties=layout)
    axes.set(xlim=(left, right), ylim=(bottom, top), aspect="auto")
    figure.savefig(job["path"] + ".png", dpi=DPI, facecolor="white")


def describe(entity):
    described = {"type": entity.dxftype(), **entity.dxfattribs()}
    if entity.dxftype() == "LWPOLYLINE":
        described.update(points=list(entity.get_points("xyb")), closed=entity.closed)
    if entity.dxftype() == "HATCH":
        described["paths"] = [path.vertices for path in entity.paths]
    described["link"] = entity.get_hyperlink()[0]
    return described


def report(job):
    document = ezdxf.readfile(job["path"])
    faults = [
        entry.message for auditor in (document.audit(), recover.readfile(job["path"])[1]) for entry in auditor.errors + auditor.fixes
    ]
    if "width" in job:
        draw(document, job)
        return {"faults": faults}
    return {
        "faults": faults,
        "units": document.units,
        "layers": {layer.dxf.name: layer.dxf.color for layer in document.layers},
        "linetypes": {linetype.dxf.name: linetype.simplified_line_pattern() for linetype in document.linetypes},
        "entities": [describe(entity) for entity in document.modelspace()],
    }


# Looking for cycles among a drawing's entities takes much of the time, and frees little.
gc.disable()
json.dump([report(job) for job in json.load(sys.stdin)], sys.stdout, default=list)
