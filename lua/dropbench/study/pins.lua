-- The quantities of a study that its baseline holds, each with how far it may move.
local failure = require "dropbench.base.failure"
local keys = require "dropbench.problem.keys"
local parameters = require "dropbench.problem.parameters"
local run = require "dropbench.run"
local util = require "dropbench.base.util"
local variables = require "dropbench.base.variables"

local pins = {}

---@class Tolerance
---@field relative number? a share of the pinned value
---@field within number? an absolute allowance, added to that
---@field reason string?

---@class Pin: Tolerance
---@field name string
---@field value number

local SMOOTH = { relative = 0.005 }
local LIMITED = { relative = 0.1 }
local LEAST_RESULT = 1e-12 -- a result of `measure` below this is taken for round-off
local USUAL = "The errors, measured results and steps of each run, to 0.5%: round-off moves those "
  .. "of a smooth run by far less. It can tip the limiter's verdict on a cell, so a run with "
  .. "troubled cells is allowed 10%."

local ROUNDINGS = 20 * 2 ^ -52 -- of a variable's size, in one step
local SAMPLES = 7

---@param problem Problem
---@return string[] the standard ones, and those of a scripted model
local function primitive_names(problem)
  local fields = (problem.spec.extension or {}).fields or {}
  return variables.both_forms(variables.PRIMITIVE,
    util.map(fields, function(field) return field.name end))
end

---@param tolerance Tolerance
---@param value number that was pinned
---@return number
function pins.tolerance(tolerance, value)
  return (tolerance.relative or 0) * math.abs(value) + (tolerance.within or 0)
end

---@param tolerance any
---@param needs_reason boolean
function pins.check_tolerance(tolerance, needs_reason)
  failure.check_fields("a pin's tolerance", tolerance,
    { relative = "number?", within = "number?", reason = needs_reason and "string" or "string?" })
  local sizes = { tolerance.relative or 0, tolerance.within or 0 }
  if not (tolerance.relative or tolerance.within) or util.min(sizes) < 0
    or not util.is_finite(util.max(sizes)) then
    failure.input("a pin needs 'relative' or 'within', finite and at least 0")
  end
end

---@param tolerance Tolerance
---@return string such as "0.5% + 1e-12"
function pins.tolerance_text(tolerance)
  local parts = { tolerance.relative and ("%g%%"):format(100 * tolerance.relative) }
  parts[#parts + 1] = tolerance.within and ("%.2g"):format(tolerance.within)
  return table.concat(parts, " + ")
end

---@param rules { names: string[], tolerance: Tolerance }[]?
---@return string what is pinned of each run, and why
function pins.description(rules)
  return not rules and USUAL or table.concat(util.map(rules, function(rule)
    return (#rule.names == 0 and "Nothing of each run." or ("Of each run %s, to %s."):format(
      table.concat(rule.names, ", "), pins.tolerance_text(rule.tolerance)))
      .. (rule.tolerance.reason and " " .. rule.tolerance.reason or "")
  end), " ")
end

---@param record table a study's
---@return string? the defaults that the command line changed
function pins.changed_defaults(record)
  if type(record.changed) == "string" then return record.changed end
  return (record.reduced or ""):match("Run with changed defaults: (.*)%.$")
end

---The size of each primitive variable, as far as round-off goes: p comes from an energy that holds
---γΠ, and noise in p becomes noise in u at the speed of sound.
---@param problem Problem
---@return table<string, number>
local function sizes(problem)
  local spec, size = problem.spec, {}
  local stiffness = math.max(spec.gamma1 * spec.pi1, spec.gamma2 * spec.pi2)
  for i = 1, SAMPLES do
    local x = { 0, 0, 0 } -- along the diagonal, and off the centre, where a flow may be singular
    for axis, from in ipairs(spec.lower) do
      x[axis] = from + (spec.upper[axis] - from) * (i - 0.4) / SAMPLES
    end
    local q = problem.solution(x[1], x[2], x[3], spec.t_start)
    local function length(a, b, c) return math.abs(a or 0) + math.abs(b or 0) + math.abs(c or 0) end
    local p = spec.gamma1 * math.abs(q.p) + stiffness
    local u = length(q.u, q.v, q.w) + math.sqrt(p / math.min(q.rho1, q.rho2))
    local b = length(q.b1, q.b2, q.b3)
    local here = { p = p, u = u, v = u, w = u, alpha1 = 1, c = math.max(1, length(q.c)),
      rho1 = q.rho1 / q.alpha1, rho2 = q.rho2 / (1 - q.alpha1) }
    for _, name in ipairs(primitive_names(problem)) do
      size[name] = math.max(size[name] or 0, here[name] or math.max(b, length(q[name])))
    end
  end
  return size
end

---@param problem Problem
---@param result Run
---@return fun(variable: string, norm: string): number what round-off can add to an error
local function round_off(problem, result)
  local size, volume = sizes(problem), 1
  for axis, lower in ipairs(problem.spec.lower) do
    volume = volume * (problem.spec.upper[axis] - lower)
  end
  local weight = { L1 = volume, L2 = math.sqrt(volume), Linf = 1 }
  return function(variable, norm)
    return ROUNDINGS * math.sqrt((result.steps or 0) + 1) * (size[variable] or 0) * weight[norm]
  end
end

---@param problem Problem
---@param result Run
---@return { names: string[], tolerance: Tolerance }[] what is pinned unless a study says otherwise
local function usual_rules(problem, result)
  local smooth = (result.troubled_max or 0) == 0 and (result.first_order_cells or 0) == 0
    and (result.tvd_cells or 0) == 0
  local names, tolerance = {}, smooth and SMOOTH or LIMITED
  for i, variable in ipairs(primitive_names(problem)) do names[i] = variable .. " L1" end
  return {
    { names = util.extend(names, smooth and { "alpha1 L2", "alpha1 Linf" } or {}),
      tolerance = tolerance },
    { names = run.measured(result), tolerance = util.merged(tolerance, { within = LEAST_RESULT }) },
    { names = { "steps" }, tolerance = util.merged(tolerance, { within = 1 }) },
  }
end

---@param problem Problem
---@return string the parameters that the study gave, without those that only steer its output
local function subject(problem)
  local given = util.merged(problem.given)
  given.snapshots, given.interval = nil, nil
  local text = parameters.text(problem.parameters, keys.ordered(given))
  return text == "" and "defaults" or text
end

---Adds the pins of one run. One that broke down has none, so its baseline misses them.
---@param problem Problem
---@param result Run
---@param rules { names: string[], tolerance: Tolerance }[]? a name is a field, or "VARIABLE NORM"
---@param add fun(name: string, value: any, tolerance: Tolerance, rule_name: string)
function pins.of_run(problem, result, rules, add)
  if result.breakdown then return end
  local place, floor = subject(problem), nil
  for _, rule in ipairs(rules or usual_rules(problem, result)) do
    local relative, within = rule.tolerance.relative, rule.tolerance.within
    for _, name in ipairs(rule.names) do
      local variable, norm = name:match("^(%S+) (L%w+)$")
      local value = variable and ((result.errors or {})[variable] or {})[norm]
      if value then
        floor = floor or round_off(problem, result)
        add(("%s: %s error of %s"):format(place, norm, variable), value,
          { relative = relative, within = (within or 0) + floor(variable, norm) }, name)
      elseif type(result[name]) == "number" then
        add(place .. ": " .. name, result[name], { relative = relative, within = within }, name)
      end
    end
  end
end

return pins
