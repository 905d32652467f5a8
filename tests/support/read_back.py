"""Reads a run's files with VTK and NumPy, and prints what they hold, against u = sin(4x + 3y - 5t), as JSON."""
import json
import sys
import xml.etree.ElementTree as ElementTree

import numpy
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkCompositeDataSet
from vtkmodules.vtkIOXML import vtkXMLMultiBlockDataReader

folder = sys.argv[1]


def exact(x, y, time):
    return numpy.sin(4 * x + 3 * y - 5 * time)


def read_blocks(name, time):
    reader = vtkXMLMultiBlockDataReader()
    reader.SetFileName(f"{folder}/{name}")
    reader.Update()
    blocks = reader.GetOutput()
    for index in range(blocks.GetNumberOfBlocks()):
        block = blocks.GetBlock(index)
        x, y, _ = vtk_to_numpy(block.GetPoints().GetData()).T
        shown = numpy.array([bool(block.IsPointVisible(point)) for point in range(len(x))])
        cells = [cell for cell in range(block.GetNumberOfCells()) if block.IsCellVisible(cell)]
        yield {
            "name": blocks.GetMetaData(index).Get(vtkCompositeDataSet.NAME()),
            "error": abs(vtk_to_numpy(block.GetPointData().GetArray("u")) - exact(x, y, time))[shown].max(),
            "time": block.GetFieldData().GetArray("TimeValue").GetValue(0),
            "hiddenPoints": int((~shown).sum()),
            "hiddenCells": block.GetNumberOfCells() - len(cells),
            "leastRadius": numpy.hypot(x, y)[shown].min(),
        }


def raster_error(name, time):
    return numpy.nanmax(abs(numpy.load(f"{folder}/{name}") - exact(x[None, :], y[:, None], time)))


x, y, times = (numpy.load(f"{folder}/{name}.npy") for name in ("x", "y", "snapshots/times"))
collection = ElementTree.parse(f"{folder}/field.pvd").iter("DataSet")
table = numpy.genfromtxt(f"{folder}/probes.csv", delimiter=",", names=True)
print(json.dumps({
    "blocks": list(read_blocks("field.vtm", times[-1])),
    "snapshots": [list(read_blocks(entry.get("file"), float(entry.get("timestep")))) for entry in collection],
    "rasterErrors": [raster_error("field.npy", times[-1]), raster_error("snapshots/field-00001.npy", times[1])],
    "holesMatch": bool((numpy.isnan(numpy.load(f"{folder}/field.npy")) == (numpy.hypot(x[None, :], y[:, None]) < 0.4)).all()),
    "seriesError": abs(table["probe0"] - exact(0.7, 0.2, table["t"])).max(),
}))
