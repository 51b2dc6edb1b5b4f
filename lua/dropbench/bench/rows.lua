-- What is measured. A row names a run by the keys that `dropbench run` would take. Unless it says
-- otherwise that is droplet-convergence on one thread, whose rippled densities make every cell
-- differ from its neighbours: no cell can be skipped as uniform.
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local rows = { THICK = 0.6 } -- a k_eps that meshes too coarse for the usual interface resolve

---@class Row
---@field name string "group/row"
---@field group string
---@field case string
---@field keys table<string, any>?
---@field series string? the curve that it belongs to in a figure
---@field against table<string, any>? the keys to change for the other run of each pair
---@field scalar boolean? that other run uses the scalar copy of the solver
---@field gain boolean? the pair's ratio is the other's time over ours, and not the reverse
---@field whole boolean? it runs to t_end, and is not just sampled
---@field untimed boolean?
---@field flops boolean? count them
---@field traffic boolean? measure the memory that a step uses
---@field memory boolean? measure the memory that the solver holds
---@field on_request boolean? too long for the default choice
---@field not_run string? why it cannot be measured here

-- By dimension and degree. Where whole vectors of cells allow, these have about 16,000 nodes.
local CELLS = {
  { [0] = 16384, 8192, 5464, 4096, 3280, 2728, 2344, 2048, 1824, 1640 },
  { [0] = 128, 64, 40, 32, 24, 24, 16, 16, 16, 8 },
  { [0] = 24, 16, 12, 12, 8, 8, 6, 4, 4, 4 },
}
local LARGE = "640x320" -- the mesh of the paper's late shock and column
local FOURTH_ORDER = { time_order = 4 }

---@alias Add fun(name: string, keys: table?, more: table?)

---@param dim integer
---@param degree integer
---@param more table? further keys
---@return table keys of ADER-DG on its usual mesh
local function dg(dim, degree, more)
  local k_eps = dim == 3 and degree == 1 and rows.THICK or nil
  local keys = { dim = dim, degree = degree, cells = CELLS[dim][degree], k_eps = k_eps }
  return util.merged(keys, more)
end

---@param keys table
---@return string such as "2d-p5" or "2d-p5-t4"
local function name_of(keys)
  return ("%dd-p%d%s"):format(keys.dim, keys.degree, keys.time_order and "-t4" or "")
end

---@param keys table
---@return string
local function family_of(keys)
  return ("%d-D%s"):format(keys.dim, keys.time_order and ", time order 4" or "")
end

---@param add Add
local function machine(add)
  add("peak", nil, { untimed = true })
  add("bandwidth", nil, { untimed = true })
end

---@param add Add
local function degree(add)
  for dim = 1, 3 do
    for n = 0, 9 do add(name_of(dg(dim, n)), dg(dim, n), { series = family_of(dg(dim, n)) }) end
    for n = 4, dim == 2 and 9 or 0 do
      local keys = dg(dim, n, FOURTH_ORDER)
      add(name_of(keys), keys, { series = family_of(keys) })
    end
  end
end

---@param add Add
local function volumes(add)
  add("2d-tvd", { scheme = "tvd", cells = 64 })
  for n = 1, 5 do add("2d-weno" .. n, { scheme = "weno", degree = n, cells = 64 }) end
end

---@param add Add
local function model(add)
  local against = { model = "godunov-powell" }
  for _, name in ipairs { "weak", "glm", "godunov-powell-glm" } do
    for _, n in ipairs { 3, 5, 7 } do
      local keys = dg(2, n, { model = name })
      add(name_of(keys) .. "-" .. name, keys, { against = against, series = name })
    end
  end
  add("3d-p3-glm", dg(3, 3, { model = "glm" }), { against = against })
end

---The built-in models that examples/ rebuilds on `weak`.
---@param add Add
local function scripted(add)
  for _, name in ipairs { "godunov-powell", "glm" } do
    local file = { model = ("%s/%s.lua"):format(system.paths().examples, name) }
    for _, keys in ipairs { dg(2, 3), dg(2, 5), dg(3, 3), { scheme = "tvd", cells = 64 } } do
      add(("%s-%s"):format(keys.degree and name_of(keys) or "2d-tvd", name),
        util.merged(keys, file), { against = { model = name } })
    end
  end
end

---@param add Add
local function limiter(add)
  local function limited(suffix, keys, series)
    add(name_of(keys) .. suffix, keys, { against = { limiter = "none" }, series = series })
  end
  local quiet = { limiter = "tvd", dmp_floor = 1 }
  for _, n in ipairs { 3, 5, 7 } do limited("-quiet", dg(2, n, quiet), "no troubled cell") end
  limited("-quiet", dg(3, 3, quiet))
  limited("-quiet-primitive",
    dg(2, 5, util.merged(quiet, FOURTH_ORDER, { dmp_variables = "primitive" })))
  for _, scheme in ipairs { "tvd", "weno" } do
    for _, n in ipairs { 3, 5, 7 } do
      local strict = { limiter = scheme, dmp_floor = 0, dmp_range = 0, dmp_relative = 0 }
      limited("-" .. scheme, dg(2, n, strict), scheme:upper() .. ", no tolerance")
    end
  end
end

---@param add Add
local function size(add)
  for _, cells in ipairs { 16, 64, 128, 256, LARGE } do
    add("2d-p3-" .. cells, dg(2, 3, { cells = cells }),
      { against = { cells = CELLS[2][3] }, series = "P3P3" })
  end
end

---@param add Add
local function roofline(add)
  local function counted(keys)
    add(name_of(keys), keys, { flops = true, series = family_of(keys) })
  end
  for n = 1, 9 do counted(dg(2, n)) end
  for _, n in ipairs { 5, 7, 9 } do counted(dg(2, n, FOURTH_ORDER)) end
  for _, n in ipairs { 1, 3, 5 } do counted(dg(3, n)) end
  for _, keys in ipairs { dg(2, 3, { cells = LARGE }), dg(2, 5, { cells = 160, time_order = 4 }),
    dg(3, 3, { cells = 24 }) } do
    add(name_of(keys) .. "-large", keys, { flops = true, traffic = true })
  end
end

---@param add Add
local function baseline(add)
  for _, keys in ipairs { dg(2, 1), dg(2, 3), dg(2, 5), dg(2, 9), dg(3, 3, { cells = 8 }) } do
    add(name_of(keys), keys,
      { against = { picard = "full" }, scalar = true, gain = true, series = family_of(keys) })
  end
  for _, n in ipairs { 3, 5, 9 } do
    add(name_of(dg(2, n)) .. "-picard", dg(2, n),
      { against = { picard = "full" }, gain = true, series = "2-D, over vectors with full sweeps" })
  end
end

---@param add Add
---@param most integer
local function threads(add, most)
  local counts = { 2 }
  while counts[#counts] < most do counts[#counts + 1] = math.min(2 * counts[#counts], most) end
  for _, mesh in ipairs { { 3, 64 }, { 5, 64 }, { 9, 8 } } do
    local n, cells = table.unpack(mesh)
    for _, count in ipairs(counts) do
      add(("2d-p%d-%d-x%d"):format(n, cells, count), dg(2, n, { cells = cells, threads = count }), {
        against = { threads = 1 }, gain = true, series = ("P%dP%d on %d²"):format(n, n, cells),
        not_run = count > most and "it needs two threads, and has one" or nil,
      })
    end
  end
end

---@param add Add
local function memory(add)
  local function held(suffix, keys, series)
    add(name_of(keys) .. suffix, keys, { untimed = true, memory = true, series = series })
  end
  for _, mesh in ipairs { { 1, 128 }, { 3, 128 }, { 5, 64 }, { 9, 48 } } do
    local n, cells = table.unpack(mesh)
    held("", dg(2, n, { cells = cells }), "no limiter")
    held("-limiter", dg(2, n, { cells = cells, limiter = "tvd" }), "limiter")
  end
  held("-glm-limiter", dg(2, 5, { cells = 64, model = "glm", limiter = "weno" }))
  held("", dg(3, 3, { cells = 16 }))
  held("-limiter", dg(3, 3, { cells = 16, limiter = "tvd", dmp_floor = 1 }))
end

-- Each scheme's meshes end where a run takes about a second.
local LADDERS = {
  { degree = 0, 64, 128, 192 }, { degree = 1, 48, 64, 96 }, { degree = 2, 16, 32, 64 },
  { degree = 3, 16, 24, 32, 48 }, { degree = 4, 8, 16, 24, 32 }, { degree = 5, 8, 12, 16, 24 },
  { degree = 6, 8, 12, 16 }, { degree = 7, 6, 8, 12, 16 }, { degree = 8, 6, 8, 12 },
  { degree = 9, 4, 6, 8 },
  { degree = 5, time_order = 4, 8, 16, 24 }, { degree = 7, time_order = 4, 8, 12, 16 },
  { degree = 9, time_order = 4, 6, 8, 12 },
  { scheme = "tvd", 64, 128, 192 }, { scheme = "weno", degree = 1, 32, 64, 128 },
  { scheme = "weno", degree = 2, 32, 64, 96 }, { scheme = "weno", degree = 3, 32, 48, 80 },
  { scheme = "weno", degree = 4, 32, 48, 64 }, { scheme = "weno", degree = 5, 32, 40, 56 },
}

---@param add Add
local function accuracy(add)
  for _, ladder in ipairs(LADDERS) do
    local name = (ladder.scheme or "p") .. (ladder.degree or "")
      .. (ladder.time_order and "-t4" or "")
    for _, cells in ipairs(ladder) do
      add(name .. "-" .. cells, { scheme = ladder.scheme, degree = ladder.degree, cells = cells,
        time_order = ladder.time_order, t_end = 0.5 }, { whole = true })
    end
  end
end

---The runs of the nightly studies, and the start of two of the paper's, with GLM cleaning.
---@param add Add
local function long(add)
  local function against_none(name, case, keys)
    add(name, util.merged(keys, FOURTH_ORDER),
      { case = case, whole = true, on_request = true, against = { limiter = "none" } })
  end
  against_none("transport", "droplet-transport", { cells = 16, t_end = 20e-3 })
  against_none("ellipse", "ellipse-oscillation", { cells = 24, t_end = 20e-3 })
  -- These take 100 steps and 1,000.
  against_none("start-3d", "droplet-transport", { dim = 3, cells = 16, t_end = 1.8e-5 })
  against_none("start-ellipse", "ellipse-oscillation", { cells = 64, t_end = 3.35e-5 })
end

local GROUPS = {
  { "machine", machine }, { "degree", degree }, { "volumes", volumes }, { "model", model },
  { "scripted", scripted }, { "limiter", limiter }, { "size", size }, { "roofline", roofline },
  { "baseline", baseline }, { "threads", threads }, { "memory", memory }, { "accuracy", accuracy },
  { "long", long },
}

---@param most_threads integer
---@return Row[]
function rows.all(most_threads)
  local all = {}
  for _, entry in ipairs(GROUPS) do
    local group, fill = table.unpack(entry)
    fill(function(name, keys, more)
      all[#all + 1] = util.merged({ name = group .. "/" .. name, group = group, keys = keys,
        case = keys and "droplet-convergence" }, more)
    end, most_threads)
  end
  return all
end

---The keys of a run that takes moments. Its interface is thicker, to suit its coarser mesh.
---@param row Row
---@param keys table<string, any> its own, or those of the other run of its pairs
---@return table<string, any>
function rows.reduced(row, keys)
  if row.on_request then
    return util.merged(keys, { cells = math.min(keys.cells, keys.dim == 3 and 12 or 24),
      t_end = math.min(keys.t_end / 10, 1e-5) })
  end
  local cells = keys.cells == LARGE and 320 or keys.cells
  local resolving = math.max(4, math.ceil(18 / ((keys.degree or 0) + 1))) -- the droplet
  local least = math.min(cells, resolving)
  return util.merged(keys, { cells = math.max(cells // (row.whole and 2 or 4), least),
    k_eps = rows.THICK, t_end = keys.t_end and keys.t_end / 25 })
end

return rows
