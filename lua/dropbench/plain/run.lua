-- A whole run by the formulas of docs/numerics.md, written for reading and not for speed. It shares
-- no code with the solver, which the case `formulas` compares with it.
local csv = require "dropbench.base.csv"
local equations = require "dropbench.plain.equations"
local galerkin = require "dropbench.plain.galerkin"
local grid = require "dropbench.plain.grid"
local nodal = require "dropbench.plain.nodal"
local scaling = require "dropbench.plain.scaling"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"
local volumes = require "dropbench.plain.volumes"

local run = {}

local function step_factor(degree)
  local path = system.paths().reference .. "/published/chiocchetti-step-factors.csv"
  return csv.row(csv.read(path), { degree = degree }).factor
end

local function conserved(m, named)
  return equations.conserved(m, util.map(equations.PRIMITIVE, function(name)
    return (m.ch > 0 or not name:find "^psi") and named[name] or 0
  end))
end

local function model_of(setup, p)
  local m = util.merged({ ch = 0, kappa = 0 }, p, setup.fluids, {
    g = p.model:find "godunov" and 1 or 0, e = p.glm_energy and 1 or 0, shape = { 1, 1, 1 },
    lower = setup.domain.lower, initial = setup.initial, width = {}, sides = {},
    gravity = setup.gravity or false,
    counts = { resets = 0, first_order_cells = 0, tvd_cells = 0, scaled_cells = 0 },
  })
  for j = 1, m.dim do
    m.shape[j], m.width[j] = setup.cells[j], (setup.domain.upper[j] - m.lower[j]) / setup.cells[j]
    m.sides[j] = util.map(setup.boundaries[j], function(side)
      if type(side) == "string" then return side end
      local far_field = type(side) == "table" and side.far_field
      local ambient = far_field or side
      return { far_field = far_field, at = function(x, t)
        return conserved(m, type(ambient) == "table" and ambient or ambient(x[1], x[2], x[3], t))
      end }
    end)
  end
  m.finest = util.min(m.width)
  return m
end

-- The positions in a cell of the tensor product of `points`, which lie in [0, 1].
local function positions(m, at, points)
  return nodal.box(nodal.cube(m.dim, #points), function(k)
    return nodal.list(3, function(j)
      return j <= m.dim and m.lower[j] + (at[j] + points[k[j] + 1]) * m.width[j] or 0
    end)
  end)
end

local function sampled(m, at, points)
  return nodal.map(positions(m, at, points), function(x)
    return conserved(m, m.initial(x[1], x[2], x[3]))
  end)
end

-- The initial averages over parts of a cell, by Gauss's rule.
local function averaged(m, at, parts, degree)
  local points, weights = nodal.gauss(degree // 2 + 3)
  local n = #points
  local all = nodal.list(parts * n, function(k)
    return ((k - 1) // n + points[(k - 1) % n + 1]) / parts
  end)
  return nodal.across(nodal.matrix(parts, #all, function(part, k)
    return (k - 1) // n == part - 1 and weights[(k - 1) % n + 1] or 0
  end), sampled(m, at, all), m.dim)
end

local function troubled_cell(m, dg, subcells)
  local nodes = dg and nodal.across(dg.fit, subcells, m.dim)
  return { troubled = true, subcells = subcells, nodes = nodes }
end

local function states_of(cell) return cell.troubled and cell.subcells or cell.nodes end

local function points_of(m, dg, at, cell)
  local parts = dg and dg.parts or 1
  local centres = nodal.list(parts, function(k) return (k - 0.5) / parts end)
  return positions(m, at, cell.troubled and centres or dg.ader.points)
end

local function first_unphysical(m, cell)
  for k, q in ipairs(states_of(cell)) do
    if not equations.is_physical(m, q) then return k end
  end
end

-- One step of every scheme, in rounds. Finite volumes are troubled cells of one subcell. Returns
-- the new cells, or nil and where the run breaks down.
local function advance(m, dg, on_volumes, cells, dt)
  local parts, troubled, marks, new = dg and dg.parts or 1, {}, {}, { shape = m.shape }
  local function cell_of(subcell)
    return { subcell[1] // parts, subcell[2] // parts, subcell[3] // parts }
  end
  local function index(at) return nodal.index(m.shape, (grid.image(m, m.shape, at))) end
  local fine, cube = nodal.blend({ parts }, { m.shape }), nodal.cube(m.dim, parts)
  local with_marks = on_volumes and on_volumes(grid.with_ghosts(m, fine, function(subcell)
    local at = cell_of(subcell)
    return cells[index(at)].subcells[nodal.index(cube, nodal.plus(subcell, -parts, at))]
  end), dt)
  local function mark_of(subcell) return next(marks) and marks[index(cell_of(subcell))] end
  local step, places = with_marks and with_marks(mark_of), nodal.places(m.shape)
  local candidate = dg and dg:step(cells, dt)
  local judge = dg and on_volumes
    and dg:detector(nodal.map(cells, function(cell) return cell.subcells end))

  local scaled = {}
  local function bounded(k, weights, states)
    local result, changed = scaling.of_states(m, weights, states)
    scaled[k] = scaled[k] or changed or nil
    return result
  end
  local function recompute(k)
    local subcells = nodal.box(cube, function(within)
      return step.updated(nodal.plus(within, parts, places[k]))
    end)
    scaled[k] = scaled[k] or step.scaled(places[k])
    subcells = bounded(k, nodal.list(parts, function() return 1 / parts end), subcells)
    new[k] = troubled_cell(m, dg, subcells)
    return first_unphysical(m, new[k])
  end
  local first = {} -- each cell's first candidate, before and after its scaling
  local function try_dg(k)
    local nodes = candidate(places[k], function(at) return troubled[index(at)] end, step)
    first[k] = first[k] or { nodes, bounded(k, dg.ader.weights, nodes) }
    nodes = bounded(k, dg.ader.weights, nodal.map(nodes, function(q, i)
      return nodal.blend({ 1, -1, 1 }, { q, first[k][1][i], first[k][2][i] })
    end))
    new[k] = { nodes = nodes, subcells = judge and judge(places[k], nodes) }
    if judge then return not new[k].subcells end
    return first_unphysical(m, new[k])
  end
  local function breakdown(k)
    return nil, points_of(m, dg, places[k], new[k])[first_unphysical(m, new[k])]
  end
  local function failures(among_troubled, attempt)
    return util.filter(nodal.list(#cells, function(k) return k end), function(k)
      return (troubled[k] or not dg) == among_troubled and attempt(k)
    end)
  end

  while true do
    local failed = failures(true, recompute)
    for _, k in ipairs(failed) do
      local to_tvd = m.fallback_tvd and not marks[k]
      if not to_tvd and (marks[k] == "first order" or not m.fallback) then return breakdown(k) end
      marks[k] = to_tvd and "tvd" or "first order"
    end
    if #failed > 0 then
      step = with_marks(mark_of)
    else
      failed = failures(false, try_dg)
      if #failed == 0 then break end
      if not judge then return breakdown(failed[1]) end
      for _, k in ipairs(failed) do troubled[k] = true end
    end
  end
  for _, mark in pairs(marks) do
    if m.fallback_tvd then m.counts.tvd_cells = m.counts.tvd_cells + 1 end
    if mark == "first order" then m.counts.first_order_cells = m.counts.first_order_cells + 1 end
  end
  for _ in pairs(scaled) do m.counts.scaled_cells = m.counts.scaled_cells + 1 end
  return new
end

local function initial_cells(m, dg)
  if not dg then
    return nodal.box(m.shape, function(at)
      return troubled_cell(m, nil, averaged(m, at, 1, m.degree or 1))
    end)
  end
  local nodes = nodal.box(m.shape, function(at) return sampled(m, at, dg.ader.points) end)
  local judge = m.limiter ~= "none" and dg:detector(nodes)
  return nodal.box(m.shape, function(at, k)
    local subcells = judge and judge(at, nodes[k])
    if subcells or not judge then return { nodes = nodes[k], subcells = subcells } end
    return troubled_cell(m, dg, averaged(m, at, dg.parts, 2))
  end)
end

-- The ambient states at the centres of the boundary's faces.
local function ambient_states(m, time)
  local states = {}
  for j, sides in ipairs(m.sides) do
    for k, side in ipairs(sides) do
      for _, at in ipairs(side.at and nodal.places(nodal.with(m.shape, j, 1)) or {}) do
        local x = grid.on_side(m, positions(m, at, { 0.5 })[1], j, k)
        states[#states + 1] = side.at(x, time)
      end
    end
  end
  return states
end

-- Δt = CFL k_N min Δx/(d λ_max), and at most CFL/κ.
local function step_for(m, factor, states)
  local fastest = 0
  for _, q in ipairs(states) do
    for j = 1, m.dim do
      local least, greatest = equations.speeds(m, q, j)
      fastest = math.max(fastest, -least, greatest)
    end
  end
  return m.cfl * math.min(factor * m.finest / (m.dim * fastest), 1 / m.kappa)
end

-- Ambient states count too: now, and at the end of the step that these speeds allow.
local function stable_step(m, factor, cells, time)
  local states = ambient_states(m, time)
  for _, cell in ipairs(cells) do util.extend(states, states_of(cell)) end
  util.extend(states, ambient_states(m, time + step_for(m, factor, states)))
  return step_for(m, factor, states)
end

---@class PlainRun
---@field time number
---@field points number[][] every node, or the centre of every finite volume and troubled subcell
---@field states number[][] the conserved state at each point
---@field troubled boolean[] by point
---@field steps integer
---@field troubled_mean number
---@field troubled_max number
---@field first_order_cells integer
---@field tvd_cells integer
---@field scaled_cells integer
---@field resets integer how often α1 was reset
---@field breakdown { time: number, position: number[] }?

---@param setup Setup with `cells`, `boundaries`, `initial`, and lists for the domain's corners
---@param p table<string, any> resolved parameters
---@return PlainRun
function run.of(setup, p)
  local m = model_of(setup, p)
  local dg = m.scheme == "dg" and galerkin.new(m) or nil
  local on_volumes
  if not dg then
    on_volumes = volumes.new(m, m.width, m.degree, m.time_order or m.degree and m.degree + 1)
  elseif m.limiter ~= "none" then
    local width = nodal.blend({ 1 / dg.parts }, { m.width })
    on_volumes = volumes.new(m, width, m.limiter == "weno" and 2 or nil, 3)
  end
  local cells, factor = initial_cells(m, dg), step_factor(dg and m.degree or 0)
  local result = { time = 0, points = {}, states = {}, troubled = {}, steps = 0 }
  local shares = {}
  while result.steps < (m.max_steps or math.huge) and result.time < m.t_end do
    local dt = math.min(stable_step(m, factor, cells, result.time), m.t_end - result.time)
    m.middle_of_step = result.time + dt / 2
    local new, broken = advance(m, dg, on_volumes, cells, dt)
    if not new then
      result.breakdown = { time = result.time + dt, position = broken }
      break
    end
    cells, result.time, result.steps = new, result.time + dt, result.steps + 1
    local troubled = util.filter(cells, function(cell) return dg and cell.troubled end)
    table.insert(shares, #troubled / #cells)
  end
  shares[1] = shares[1] or 0
  result.troubled_mean, result.troubled_max = util.mean(shares), util.max(shares)
  for k, at in ipairs(nodal.places(m.shape)) do
    util.extend(result.points, points_of(m, dg, at, cells[k]))
    util.extend(result.states, states_of(cells[k]))
    util.extend(result.troubled, nodal.map(states_of(cells[k]), function()
      return dg ~= nil and cells[k].troubled == true
    end))
  end
  return util.merged(result, m.counts)
end

return run
