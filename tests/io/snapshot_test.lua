-- Snapshots as VTK reads them.
local cli = require "support.cli"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local native = require "dropbench.native.solver"
local tap = require "support.tap"

local LOWER, UPPER = { -1, 0.5, 2 }, { 2, 1.5, 2.25 }
local ROUND_OFF = 1e-12 -- the values are of order one

-- Each conserved variable is linear, so that polynomials and averages both hold the flow exactly.
local function ramp(dim)
  return function(x, y, z)
    local s, out_of_plane = x + 2 * y + 3 * z, dim == 2 and 0 or 1
    return { rho1 = 5 + s / 2, rho2 = 2 + s / 8, alpha1 = 0.25, p = 3 + s, c = s / 20,
      u = 0.1, v = 0.2, w = 0.3 * out_of_plane, b1 = s, b2 = 1 - s, b3 = 2 * s * out_of_plane }
  end
end

local function new_solver(cells, changes)
  local dim = #cells
  local spec = { dim = dim, cells = cells, lower = table.move(LOWER, 1, dim, 1, {}),
    upper = table.move(UPPER, 1, dim, 1, {}), gamma1 = 2, pi1 = 1, gamma2 = 1.4, pi2 = 0,
    sigma = 0, degree = 2, threads = 1, initial = ramp(dim), boundaries = {} }
  for axis = 1, dim do
    spec.boundaries[axis] = { "outflow", "outflow" }
  end
  for key, value in pairs(changes or {}) do
    spec[key] = value
  end
  return native.new(spec)
end

local function read_back(solver)
  local path = cli.tmpdir() .. "/a 'snapshot' %d.hdf"
  solver:write_snapshot(path)
  local run = cli.spawn { "/usr/bin/python3", cli.source .. "/tests/io/read_snapshot.py", path }
  assert(run.status == 0 and run.stderr == "", run.stderr)
  return json.decode(run.stdout)
end

-- Compares each cell's corners with those of the lattice, and returns the centres.
local function check_geometry(grid, counts)
  local dim, centres = #counts, {}
  tap.equal(grid.kinds, { ({ "vtkLine", "vtkPixel", "vtkVoxel" })[dim] })
  tap.equal(#grid.corners, counts[1] * (counts[2] or 1) * (counts[3] or 1))
  for cell, corners in ipairs(grid.corners) do
    local rest, centre = cell - 1, { 0, 0, 0 }
    for axis = 1, 3 do
      local count = counts[axis] or 1
      local width = axis <= dim and (UPPER[axis] - LOWER[axis]) / count or 0
      local low = axis <= dim and LOWER[axis] + rest % count * width or 0
      for k, corner in ipairs(corners) do
        tap.near(corner[axis], low + ((k - 1) >> (axis - 1) & 1) * width, ROUND_OFF)
      end
      centre[axis], rest = low + width / 2, rest // count
    end
    centres[cell] = centre
  end
  return centres
end

for _, case in ipairs {
  { "1-D DG", { 4 }, { 20 } },
  { "2-D DG, in more than one chunk", { 30, 23 }, { 150, 115 } },
  { "3-D DG", { 3, 2, 1 }, { 15, 10, 5 } },
  { "degree 9", { 2, 1 }, { 38, 19 }, { degree = 9 } },
  { "finite volumes", { 5, 4, 3 }, { 5, 4, 3 }, { scheme = "weno" } },
  { "a single volume", { 1 }, { 1 }, { scheme = "tvd" } },
} do
  local name, cells, subcells, changes = table.unpack(case)
  tap.test(name .. ": geometry and values are those of the initial data", function()
    local grid, dim = read_back(new_solver(cells, changes)), #cells
    local data, flow = grid.cell_data, ramp(dim)
    for cell, centre in ipairs(check_geometry(grid, subcells)) do
      local exact = flow(table.unpack(centre))
      exact.rho, exact.troubled = 0.25 * exact.rho1 + 0.75 * exact.rho2, 0
      if dim == 2 then
        exact.w, exact.b3 = nil, nil
      end
      for variable, value in pairs(exact) do
        tap.near(data[variable][cell], value, ROUND_OFF, variable)
      end
    end
    if #grid.corners > 1 then
      local slope = (0.25 / 2 + 0.75 / 8) * math.sqrt(({ 1, 5, 14 })[dim])
      tap.near(data.density_gradient[1], slope, 100 * ROUND_OFF, "a difference of those values")
    end
  end)
end

tap.test("a troubled cell shows its subcell averages", function()
  -- The jump halves the second of the five subcells of the cell 0 < x < 1.
  local function jump(x)
    return { rho1 = 1, rho2 = 1, p = 1, alpha1 = x < 0.3 and 0.99 or 0.01 }
  end
  local data = read_back(new_solver({ 3, 2 }, { limiter = "tvd", initial = jump })).cell_data
  for cell, alpha in ipairs(data.alpha1) do
    local column = (cell - 1) % 15 + 1
    tap.near(alpha, column < 7 and 0.99 or column == 7 and 0.5 or 0.01, ROUND_OFF)
    tap.equal(data.troubled[cell], column > 5 and column <= 10 and 1 or 0)
  end
end)

tap.test("a snapshot holds the time and the model's variables, and leaves the run alone", function()
  local solver = new_solver({ 3, 2 }, { model = "glm", ch = 2 })
  solver:advance { time = 0.01 }
  local digest = solver:digest()
  local grid = read_back(solver)
  local names = {}
  for name in pairs(grid.cell_data) do
    names[#names + 1] = name
  end
  table.sort(names)
  tap.equal(table.concat(names, " "),
    "alpha1 b1 b2 c density_gradient p psi3 rho rho1 rho2 troubled u v")
  tap.equal(grid.field_data, { TimeValue = { 0.01 } })
  tap.equal(solver:digest(), digest)
end)

tap.test("run --out lists its snapshots and their times for ParaView", function()
  local folder = cli.tmpdir()
  local run = cli.run { "run", "droplet-convergence", "cells=12", "t_end=0.02", "snapshots=0.01",
    "--out", folder, env = { OMP_NUM_THREADS = "1" } }
  tap.equal(run.status, 0, run.stderr)
  tap.equal(json.decode(cli.read(folder .. "/snapshots.hdf.series")).files,
    { { name = "snapshot-0001.hdf", time = 0.01 }, { name = "snapshot-final.hdf", time = 0.02 } })
  tap.equal(cli.read(folder .. "/snapshot-final.hdf"):sub(1, 4), "\137HDF")
end)

local function listing(folder)
  local names = {}
  for name in lfs.dir(folder) do
    names[#names + 1] = not name:find "^%.%.?$" and name or nil
  end
  table.sort(names)
  return names
end

tap.test("a bad name is refused, and nothing is left behind", function()
  local solver, folder = new_solver { 2 }, cli.tmpdir()
  local function refused(path, pattern)
    tap.fails(function() solver:write_snapshot(path) end, pattern)
  end
  refused(folder .. "/none/a.hdf", "cannot write .*/none/a.hdf: No such file")
  refused(folder, "not a regular file")
  refused(folder .. "/" .. ("a"):rep(5000), "too long")
  refused(folder .. "/a\0b", "needs the name of a file")
  refused(nil, "needs the name of a file")
  refused("", "needs a name")
  solver:close()
  refused(folder .. "/a.hdf", "closed")
  tap.equal(listing(folder), {})
end)

tap.test("a full disk keeps the old file, gives one clear error, and allows another try", function()
  local folder = cli.tmpdir()
  cli.write(folder .. "/old.hdf", "old")
  cli.write(folder .. "/write.lua", [[
    local function write(cells, path)
      local solver = require("dropbench.native.solver").new {
        dim = 1, cells = { cells }, lower = { 0 }, upper = { 1 }, gamma1 = 2, pi1 = 0, gamma2 = 2,
        pi2 = 0, initial = function(x) return { rho1 = 1, rho2 = 1 + x, p = 1, alpha1 = 0.5 } end }
      print(pcall(solver.write_snapshot, solver, path))
    end
    write(5000, "old.hdf")
    write(2, "new.hdf")]])
  -- A limit on the size of files, of 300 blocks of 512 bytes, stands in for the disk.
  local run = cli.spawn { "sh", "-c", [[trap '' XFSZ; ulimit -f 300; exec "$0" lua write.lua]],
    cli.program, cwd = folder }
  tap.equal({ run.status, run.stdout, run.stderr },
    { 0, "false\tcannot write old.hdf: File too large\ntrue\n", "" })
  tap.equal(cli.read(folder .. "/old.hdf"), "old")
  tap.equal(listing(folder), { "new.hdf", "old.hdf", "write.lua" })
end)

tap.done()
