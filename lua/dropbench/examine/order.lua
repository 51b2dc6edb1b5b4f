-- Whether the schemes reach their design order with a model, on a manufactured solution whose
-- source shares no derivation with the solver.
local exact = require "dropbench.problem.exact"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local regimes = require "dropbench.examine.regimes"
local totals = require "dropbench.studies.totals"
local util = require "dropbench.base.util"
local variables = require "dropbench.model.variables"

local order = {}

local AMPLITUDE = 0.05
local GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5)) -- so that no two variables are in phase
local SHARES = { 1, -0.7, 0.85 } -- of the frequency, for the wave along each axis

-- DG at an odd degree, which needs no upwind flux for its order; and finite volumes, which take
-- much of each term from the jumps at the faces. They lose their order at a prescribed boundary,
-- and so get no steady flow. The meshes are by dimension.
local SCHEMES = {
  { scheme = "dg", degree = 3, predictor = { "primitive", "conservative" },
    cells = { { 12, 24 }, { 8, 16 }, { 4, 8 } } },
  { scheme = "weno", degree = 2, cells = { { 32, 64 }, { 24, 48 }, { 9, 13 } } },
}

---@param p table<string, any>
---@return Regime
---@return { name: string, unit: number, mean: number }[] the variables of the flow
local function flow_variables(p)
  local regime = util.find(regimes.ALL, function(each) return each.name == p.regime end)
  local list = {}
  local function add(name, scale)
    local unit, mean = regimes.typical(regime, name, #list + 1, scale)
    table.insert(list, { name = name, unit = unit, mean = mean, extra = scale ~= nil })
  end
  local base = variables.layout(p.model:find "glm" ~= nil, {})
  for _, variable in ipairs(variables.stored(base, p.dim)) do add(variable.name) end
  for name, scale in (p.extra_fields or ""):gmatch "(%S+):(%S+)" do add(name, tonumber(scale)) end
  return regime, list
end

---Each variable is a constant and one sine wave along each axis. Terms that depend on position need
---not be periodic, so then the flow is steady, and prescribed on the boundary.
---@param p table<string, any>
---@return Setup
function order.setup(p)
  local regime, list = flow_variables(p)
  local box, mean, sines, fields = p.box or regime.box, {}, {}, {}
  local speed = p.steady and 0 or regime.units.u or 1
  for axis = 1, p.dim do
    sines[axis] = { wavenumber = util.merged({ 0, 0, 0 }, { [axis] = 2 * math.pi / box }),
      frequency = 5 * speed / box * SHARES[axis], sine = {}, cosine = {} }
  end
  for i, variable in ipairs(list) do
    local name, own = variable.name, { mean = variable.mean, sine = {}, cosine = {} }
    for axis, wave in ipairs(sines) do
      local size, angle = AMPLITUDE * variable.unit, i * axis * GOLDEN_ANGLE
      own.sine[axis], own.cosine[axis] = size * math.cos(angle), size * math.sin(angle)
      if not variable.extra then
        mean[name], wave.sine[name], wave.cosine[name] = own.mean, own.sine[axis], own.cosine[axis]
      end
    end
    fields[name] = variable.extra and own or nil
  end
  local flow = exact.manufactured(util.merged(regime.fluids, { mean = mean, waves = sines,
    fields = next(fields) and fields, model = p.model, ch = p.ch, kappa = p.kappa,
    glm_energy = p.glm_energy, kapila = p.kapila }))
  local sides = { flow, flow }
  return { domain = { lower = -box / 2, upper = box / 2 }, fluids = regime.fluids, solution = flow,
    boundaries = p.steady and { sides, sides, sides } or nil }
end

---@param run Run
---@return table the sum over the primitive variables of the mean error, each in its unit
function order.measure(run)
  local sum, volume = 0, (run.domain.upper[1] - run.domain.lower[1]) ^ #run.cells
  for _, variable in ipairs(select(2, flow_variables(run.parameters))) do
    sum = sum + run:error(variable.name, "L1") / (variable.unit * volume)
  end
  return { total_error = not run.breakdown and sum or nil }
end

---The box is no larger than a wave crosses in a few decay times of the source, which the steps then
---resolve. The fastest wave crosses a quarter of a cell of the coarsest mesh.
---@param setting Setting
---@param fixed boolean whether the user chose the box
---@return table<string, any> parameters of all the runs
local function problem_of(setting, fixed)
  local point, extras = regimes.point(setting, setting.mean, { 0, 0, 0, 0 }), {}
  local speed, rate = point:fastest() + math.abs(point:velocity()[1]), point:stiffness()
  local box = fixed and setting.box or regimes.resolved_box(setting)
  while not fixed and rate * box > 10 * speed do box = box / 10 end
  for i, variable in ipairs(setting.equations.variables) do
    extras[#extras + 1] = variable.extra and ("%s:%.3g"):format(variable.name, setting.units[i])
  end
  local t_end = box / (4 * speed * SCHEMES[1].cells[setting.equations.dim][1])
  return { regime = setting.regime.name, box = box, t_end = tonumber(("%.2g"):format(t_end)),
    steady = setting.equations:reads { "x", "y", "z" },
    extra_fields = extras[1] and table.concat(extras, " ") }
end

---@param p table<string, any>
---@return string
local function name_of(p)
  return p.scheme == "weno" and ("P0P%d"):format(p.degree)
    or ("P%dP%d, %s predictor"):format(p.degree, p.degree, p.predictor)
end

---@param t Study
---@param setting Setting
---@return boolean passed
---@return string remark
function order.check(t, setting)
  local common, first = problem_of(setting, t.parameters.box ~= nil), #t.record.checks + 1
  local choices = util.map(common.steady and { SCHEMES[1] } or SCHEMES, function(scheme)
    return util.merged(common, scheme, { cells = scheme.cells[setting.equations.dim] })
  end)
  local ran, runs = failure.protect(t.sweep, t, choices)
  if not ran and runs.stopped then error(runs) end
  local broken = ran and util.find(runs, function(run) return run.breakdown end)
  if broken or not ran then
    t:check("the manufactured solution can be run", false, { reason = "So it has no order.",
      measured = broken and broken.breakdown.cause or tostring(runs) })
    return false, broken and "a run breaks down" or "the runs are refused"
  end
  local curves = totals.check(t, "orders", families.of(runs), name_of, function(p)
    return { at_least = p.degree + 0.5,
      reason = "Half an order below the design tells it from the next lower order." }
  end)
  totals.plot(t, curves, { id = "errors", y = "sum of the mean errors, each in its unit",
    title = "Error on the manufactured solution" })
  local passed, orders = true, {}
  for i = first, #t.record.checks do
    local check = t.record.checks[i]
    passed, orders[#orders + 1] = passed and check.verdict == "pass", check.value or 0 / 0
  end
  return passed, ("%.2f with P3P3"):format(util.min { orders[1], orders[2] })
    .. (orders[3] and (", %.2f with P0P2"):format(orders[3]) or ", on a steady flow")
    .. (", in a box of %g m"):format(runs[1].parameters.box)
end

return order
