-- The one rule for whether two runs are the same: within a command, in the store, for a checkpoint
-- and for a record. An identity is plain data. It holds all that a run's results depend on, and
-- nothing else: no threads, no ranks, no folders.
local dependencies = require "dropbench.problem.dependencies"
local fingerprint = require "dropbench.base.fingerprint"
local flows = require "dropbench.problem.flows"
local keys = require "dropbench.problem.keys"
local probes = require "dropbench.problem.probes"
local problems = require "dropbench.problem"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"
local variables = require "dropbench.base.variables"

local identity = {}

local FREE = { threads = true, max_steps = true } -- these change no step
local OF_LAYOUT = { "cells", "t_start" }
local OF_PHYSICS = { "lower", "upper", "boundaries", "gamma1", "pi1", "gamma2", "pi2", "sigma" }
local OPTIONAL = { gravity = "" } -- of the physics; a run without it has no entry
local TIMES, INTERVAL, TERMS = "list of output times", "series interval", "model's terms"

local ROUNDING = 1e-12 -- of a number, or a signature's size; builds differ by less than 1e-14
local RECORD_POINTS, RECORD_SUMS = 4096, 4 -- of the probes that a record keeps of a flow

---@class Identity
---@field case string
---@field parameters table<string, string> as text, and empty if declared but not set
---@field setup table<string, string>
---@field forcing string? the description of a flow that has a source term
---@field code table<string, string> fingerprints of what the run calls, with all that it can reach
---@field loaded table<string, string> digests of the script and what it loads
---@field read Dependencies? what the script has read since; set when the run is kept
---@field build table<string, string> digests
---@field signature table? of the initial state; set once there is a solver
---@field initial table<string, number[]> in place of that in release 1.0: probes of the flow
---@field solution table<string, number[]>? in a record: probes of the exact flow at the end

---The kinds, from the gravest:
---  keys     another case, or other parameters
---  layout   other cells or output times, so that a checkpoint of one cannot serve the other
---  problem  other physics, or another initial state
---  script   other code or files to set it up or to measure it
---  build    another program
---@class Difference
---@field kind "keys"|"layout"|"problem"|"script"|"build"
---@field text string

---@class Request
---@field problem Problem
---@field watch Watch
---@field build table<string, string>
---@field place any tells apart the requests of a command, where their code cannot be looked into

---@param value any
---@return string
local function as_text(value)
  if type(value) ~= "table" then return value == nil and "" or values.text(value) end
  return table.concat(util.map(util.sorted_keys(value), function(key)
    return (type(key) == "string" and key .. ":" or "") .. as_text(value[key])
  end), ",")
end

---@param request Request
---@return table<string, string>
function identity.code(request)
  local problem, watch = request.problem, request.watch
  local code = { model = problem.scripted and problem.scripted.code }
  local changed = util.merged(problem.case.changed, { threads = false })
  for name, part in pairs {
    ["set-up"] = util.merged(problem.spec,
      { threads = false, extension = problem.scripted and false }),
    ["exact solution"] = problem.solution or false,
    measure = problem.case.measure or false,
    solver = problem.external and problem.external.command,
    -- An observer with a memory is ours, and a checkpoint keeps all that it holds.
    observer = watch.observe and not watch.memory and { watch.observe, watch.at } or nil,
  } do
    local found, opaque = fingerprint.of(part)
    code[name] = opaque and fingerprint.of { found, request.place, changed } or found
  end
  return code
end

---@param problem Problem
---@param watch Watch
---@return Identity without the script and the build
local function of_problem(problem, watch)
  local case, spec, parameters = problem.case, problem.spec, {}
  for name in pairs(problem.declared) do
    parameters[name] = not FREE[name] and as_text(problem.parameters[name]) or nil
  end
  local setup = {
    [TIMES] = as_text(problems.landings(problem, watch)),
    [INTERVAL] = as_text(problem.interval),
    [TERMS] = problem.scripted and problem.scripted.terms,
  }
  for _, name in ipairs(util.extend(util.merged(OF_LAYOUT), OF_PHYSICS)) do
    setup[name] = as_text(flows.as_data(spec[name]))
  end
  setup.gravity = spec.gravity and as_text(spec.gravity)
  local flow = flows.description(spec.initial, spec)
  return {
    case = case.name, parameters = parameters, setup = setup, initial = {},
    forcing = flow and flow:find("\nflow=manufactured\n") and flow or nil,
  }
end

---@param request Request
---@return Identity
function identity.of(request)
  local problem = request.problem
  return util.merged(of_problem(problem, request.watch), { code = identity.code(request),
    loaded = dependencies.loaded(problem.case, problem.scripted and problem.scripted.model),
    build = request.build })
end

---That of a record, which outlives script and build, and must be known without a solver. It is of
---a run that has ended, so `max_steps` counts.
---@param problem Problem
---@param watch Watch
---@return Identity
function identity.of_record(problem, watch)
  local found, spec, p = of_problem(problem, watch), problem.spec, problem.parameters
  found.parameters.max_steps = as_text(p.max_steps)
  found.parameters.threads = as_text(problem.compares_threads and p.threads or nil)
  found.initial = probes.of(spec.initial, spec, spec.t_start, RECORD_POINTS, RECORD_SUMS)
  found.solution = problem.solution
    and probes.of(problem.solution, spec, p.t_end, RECORD_POINTS, RECORD_SUMS)
  return found
end

---An index under which to look for a run: that of its case and keys. Runs whose threads a study or
---a sweep compares are each made for itself.
---@param problem Problem
---@return string digest
function identity.index(problem)
  return (fingerprint.of { problem.case.name or false, util.merged(problem.parameters,
    { threads = problem.compares_threads and problem.parameters.threads or false }) })
end

---@param signature table?
---@return string[] the fields that a script has added to it, besides ψ
local function extra_fields(signature)
  return util.filter(util.sorted_keys(signature or {}), function(name)
    return not util.index_of(variables.PRIMITIVE, name)
  end)
end

---A conserved variable holds its primitive, some before it, and those that are the same in both
---forms; so the latter are compared first.
---@param stored table?
---@param present table?
---@return string? the first variable in which two signatures differ, if both are known
local function unlike_signature(stored, present)
  if not (stored and present) then return nil end
  local shared = util.filter(variables.PRIMITIVE, function(name)
    return util.index_of(variables.CONSERVED, name)
  end)
  local names = util.extend(variables.both_forms(shared, variables.PRIMITIVE), extra_fields(stored))
  for _, name in ipairs(names) do
    local a, b = stored[name], present[name]
    if not b or math.abs(a.sum - b.sum) > ROUNDING * math.max(a.size, b.size) then return name end
  end
end

---@param stored Identity
---@param present Identity
---@param problem Problem
---@return string? the first variable in which the initial states differ, if both are known
local function unlike_variable(stored, present, problem)
  if next(stored.initial) then
    local spec = problem.spec
    return probes.unlike_variable(stored.initial, probes.of(spec.initial, spec, spec.t_start))
  end
  return unlike_signature(stored.signature, present.signature)
end

---@param a table<string, string>
---@param b table<string, string>
---@return string[] the names under which they differ
local function unlike(a, b)
  return util.filter(util.sorted_keys(util.merged(a, b)), function(name)
    return a[name] ~= b[name]
  end)
end

---A time or a state that a script computes may differ in its last digits between builds.
---@param a string
---@param b string
---@return boolean whether they differ only in the rounding of the numbers in them
local function nearly_alike(a, b)
  local pieces, others = values.split(a, ","), values.split(b, ",")
  for i, piece in ipairs(pieces) do
    local name, x = piece:match "^(.-):?([^:]*)$"
    local other_name, y = (others[i] or ""):match "^(.-):?([^:]*)$"
    x, y = tonumber(x), tonumber(y)
    if piece ~= others[i] and not (name == other_name and x and y
      and math.abs(x - y) <= ROUNDING * math.abs(x)) then
      return false
    end
  end
  return #pieces == #others
end

---A parameter that only one of the two declares, as after an upgrade, is a difference of script or
---build alone.
---@param stored Identity
---@param present Identity
---@param alike (fun(a: string, b: string): boolean)? excuses a difference in the set-up
---@return Difference[] in keys or layout, or else in physics
---@return fun(kind: string, format: string, ...: any) that adds another
local function stated_differences(stored, present, alike)
  local found = {}
  local function add(kind, format, ...)
    found[#found + 1] = { kind = kind, text = util.one_line(format:format(...)) }
  end
  local function compare(kind, group, names)
    for _, name in ipairs(names) do
      local absent = group == "setup" and OPTIONAL[name] or nil
      local old, new = stored[group][name] or absent, present[group][name] or absent
      if old and new and old ~= new and not (alike and group == "setup" and alike(old, new)) then
        add(kind, name == "boundaries" and "its %s are not this script's" or "its %s is %s, not %s",
          name, old == "" and "unset" or old, new == "" and "unset" or new)
      end
    end
  end
  if stored.case ~= present.case then add("keys", "it is of the case %s", stored.case) end
  if (stored.setup[TERMS] == nil) ~= (present.setup[TERMS] == nil) then
    add("keys", "its model is %s, not %s", stored.parameters.model_name or stored.parameters.model,
      present.parameters.model_name or present.parameters.model)
  end
  compare("keys", "parameters", util.sorted_keys(stored.parameters))
  for _, name in ipairs(keys.solver) do -- before a key existed, runs were as with its default
    local old, new = as_text(keys.declared[name].default), present.parameters[name] or ""
    if not stored.parameters[name] and new ~= "" and new ~= old then
      add("keys", "its %s is %s, not %s", name, old, new)
    end
  end
  compare("layout", "setup", util.extend({ TIMES, INTERVAL }, OF_LAYOUT))
  if not found[1] then
    compare("problem", "setup", util.extend(util.sorted_keys(OPTIONAL), OF_PHYSICS))
  end
  if not found[1] and stored.setup[TERMS] ~= present.setup[TERMS] then
    add("problem", "the equations of its model %s have changed", stored.parameters.model_name)
  end
  return found, add
end

---@param stored Identity of a record
---@param present Identity from `of_record`
---@return Difference[] none if the record is of this run
function identity.record_differences(stored, present)
  local found, add = stated_differences(stored, present, nearly_alike)
  for _, flow in ipairs { { "initial", "initial" }, { "solution", "exact" } } do
    local key, word = table.unpack(flow)
    local name = not found[1] and probes.unlike_variable(stored[key] or {}, present[key] or {})
    if name then add("problem", "its %s %s is not this script's", word, name) end
  end
  local variable = not found[1] and unlike_signature(stored.signature, present.signature)
  if variable then add("problem", "its initial %s is not this script's", variable) end
  if stored.forcing ~= present.forcing then add("problem", "its source is not this script's") end
  return found
end

---A run that nothing observes can be one that was observed.
---@param stored Identity
---@param present Identity
---@param problem Problem the present one
---@return Difference[] the gravest first, in words about the stored run; none if they are the same
function identity.differences(stored, present, problem)
  local found, add = stated_differences(stored, present)
  if found[1] and found[1].kind ~= "problem" then return found end
  local old, new = as_text(extra_fields(stored.signature)), as_text(extra_fields(present.signature))
  if stored.signature and present.signature and old ~= new then
    return { { kind = "layout", text = ("its extra fields are {%s}, not {%s}"):format(
      util.one_line(old), new) } }
  end

  local variable = not found[1] and unlike_variable(stored, present, problem)
  if variable then add("problem", "its initial %s is not this script's", variable) end
  if not stored.code then
    add("build", "an earlier release wrote it")
    return found
  end
  if stored.forcing ~= present.forcing then add("problem", "its source is not this script's") end

  local files = util.extend(unlike(stored.loaded, present.loaded),
    dependencies.changed(stored.read, problem.case))
  for _, name in ipairs(files) do add("script", "%s has changed", name) end
  local code = util.merged(stored.code)
  code.observer = present.code.observer and code.observer
  for _, name in ipairs(not found[1] and unlike(code, present.code) or {}) do
    add("script", "the code or the variables of its %s have changed", name)
  end
  return util.extend(found, identity.build_differences(stored.build, present.build))
end

---@param stored table<string, string>
---@param present table<string, string>
---@return Difference[]
function identity.build_differences(stored, present)
  return util.map(unlike(stored, present), function(name)
    return { kind = "build", text = name .. " has changed" }
  end)
end

---@param differences Difference[]
---@return string
function identity.in_words(differences)
  return table.concat(util.map(differences, function(each) return each.text end), "; ")
end

return identity
