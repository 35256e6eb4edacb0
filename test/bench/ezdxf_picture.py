#!/usr/bin/python3
"""Draw a DXF file's model space as a 1024-pixel PNG with ezdxf and Matplotlib.

usage: ezdxf_picture.py IN.dxf OUT.png
Needs Debian's python3-ezdxf and python3-matplotlib.
"""
import sys

import ezdxf
import matplotlib

matplotlib.use("Agg")
from ezdxf.addons.drawing import Frontend, RenderContext
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from matplotlib import pyplot

document = ezdxf.readfile(sys.argv[1])
figure = pyplot.figure()
backend = MatplotlibBackend(figure.add_axes([0, 0, 1, 1]))
Frontend(RenderContext(document), backend).draw_layout(document.modelspace(), finalize=True)
figure.savefig(sys.argv[2], dpi=1024 / max(figure.get_size_inches()))
