"""Prints what VTK's reader finds in a snapshot, as JSON."""
import json
import sys

from vtkmodules.vtkIOHDF import vtkHDFReader


def arrays(data):
    found = (data.GetArray(i) for i in range(data.GetNumberOfArrays()))
    return {a.GetName(): [a.GetTuple1(i) for i in range(a.GetNumberOfTuples())] for a in found}


def corners(cell):
    return [cell.GetPoints().GetPoint(i) for i in range(cell.GetNumberOfPoints())]


reader = vtkHDFReader()
if not reader.CanReadFile(sys.argv[1]):
    sys.exit("VTK does not recognise the file")
reader.SetFileName(sys.argv[1])
reader.Update()
grid = reader.GetOutputAsDataSet()
cells = range(grid.GetNumberOfCells())
json.dump({
    "bounds": grid.GetBounds(),
    "kinds": sorted({grid.GetCell(i).GetClassName() for i in cells}),
    "corners": [corners(grid.GetCell(i)) for i in cells],
    "cell_data": arrays(grid.GetCellData()),
    "field_data": arrays(grid.GetFieldData()),
}, sys.stdout)
