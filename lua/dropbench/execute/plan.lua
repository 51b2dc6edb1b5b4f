-- What a `verify` would run, found by rehearsing each study on stand-ins for its runs.
local cost = require "dropbench.run.cost"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local parameters = require "dropbench.problem.parameters"
local problems = require "dropbench.problem"
local study = require "dropbench.study"
local sweep = require "dropbench.execute.sweep"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local plan = {}

-- A study that loops until a result is good enough never sees one that is.
local MAX_REQUESTS, MAX_INSTRUCTIONS = 1000, 10000000
local LEAST_SECONDS = 0.25 -- for a study's own work and its figures
local NAN = 0 / 0

---@class PlannedRun: Estimate
---@field label string
---@field parameters table<string, any>
---@field conditional boolean? asked for after the study had looked at a result

---@class PlannedStudy
---@field id string
---@field runs PlannedRun[]
---@field seconds number on one core
---@field bytes number of its largest run
---@field incomplete string? why the rehearsal ended early: there may be more runs
---@field shard integer?

---A run that finished, and whose every result is NaN.
---@param problem Problem
---@param looked fun() called when a result is read
---@return Run
local function stand_in(problem, looked)
  local spec = problem.spec
  local results = {
    status = "finished", time = problem.parameters.t_end, observations = {},
    error = function() return NAN end, history = function() return { NAN, NAN } end,
  }
  return setmetatable({
    case = problem.case.name, parameters = problem.parameters, cells = spec.cells,
    domain = { lower = spec.lower, upper = spec.upper },
  }, { __index = function(_, name)
    looked()
    if name == "breakdown" or name == "external" or type(name) ~= "string" then return nil end
    return results[name] or NAN
  end })
end

---Gives the script so many more instructions, until it asks for a run again.
local function allow_instructions()
  debug.sethook(function() failure.input("it computes at length") end, "", MAX_INSTRUCTIONS)
end

---A study's `t` that notes the runs asked of it, and ignores checks, tables and figures.
---@param entry Selected
---@param ask fun(problem: Problem, conditional: boolean, watch: Watch)
---@return Study
---@return fun(): boolean whether the study has looked at a result
local function understudy(entry, ask)
  local runner, requests, looked = sweep.runner(entry.case), 0, false
  runner.any_size = true
  local t = study.new(runner, {}, entry.tier)
  local function look() looked = true end
  for _, name in ipairs(study.methods()) do t[name] = function() end end
  for _, name in ipairs { "expect", "check", "order", "finishes" } do
    t[name] = function() return look() or true end
  end
  t.run = nil
  function t.sweep(_, choices, watch)
    requests = requests + 1
    if requests > MAX_REQUESTS then failure.input("it keeps asking for runs") end
    debug.sethook()
    local runs = util.map(runner:prepare(choices), function(problem)
      ask(problem, looked, watch or {})
      return stand_in(problem, look)
    end)
    allow_instructions()
    return runs
  end
  return t, function() return looked end
end

---@param entry Selected
---@param ask function
---@return string? why it ended early
local function rehearse(entry, ask)
  local _ <close> = tracing.record(tracing.ledger())
  local _ <close> = tracing.rehearse()
  local t, has_looked = understudy(entry, ask)
  local completed, problem = coroutine.wrap(function() -- a hook belongs to its coroutine
    allow_instructions()
    return failure.protect(entry.study.run, t)
  end)()
  if completed then return nil end
  local place = has_looked() and tostring(problem):match("^(.-:%d+): ")
  return place and place .. ": it needs results to go on" or tostring(problem)
end

---@param entry Selected of a case that is loaded for this alone: its script sees false results
---@return PlannedStudy
function plan.of_study(entry)
  local planned = { id = entry.id, runs = {}, seconds = LEAST_SECONDS, bytes = 0 }
  if not entry.case.setup then return planned end
  local asked, observers = {}, {}
  planned.incomplete = rehearse(entry, function(problem, conditional, watch)
    local identity = parameters.text(problem.parameters)
      .. table.concat(problems.landings(problem, watch), " ")
    local earlier = observers[identity]
    if earlier and (not watch.observe or earlier == watch.observe) then return end
    observers[identity] = watch.observe or true
    asked[#asked + 1] = { problem = problem, conditional = conditional or nil }
  end)
  local known = {}
  for i, request in ipairs(asked) do
    local problem = request.problem
    local ok, estimate = failure.protect(cost.estimate, problem, known)
    if not ok or problem.external then
      planned.incomplete = planned.incomplete or ok and "another solver makes some of its runs"
        or tostring(estimate)
      estimate = {}
    end
    planned.runs[i] = util.merged(estimate, { label = problem.label, cells = problem.spec.cells,
      parameters = problem.parameters, conditional = request.conditional })
    planned.seconds = planned.seconds + (estimate.seconds or 0)
    planned.bytes = math.max(planned.bytes, estimate.bytes or 0)
  end
  return planned
end

---Round-off in a first step differs between builds, and must not change the split.
---@param planned PlannedStudy
---@return integer
local function weight(planned)
  return math.floor(100 * tonumber(("%.2g"):format(math.min(planned.seconds, 1e12))) + 0.5)
end

---@param studies PlannedStudy[]
---@return PlannedStudy[] the costliest first
function plan.by_cost(studies)
  local sorted = util.merged(studies)
  table.sort(sorted, function(a, b)
    if weight(a) ~= weight(b) then return weight(a) > weight(b) end
    return a.id < b.id
  end)
  return sorted
end

---Gives each study, the costliest first, to the shard that has least so far.
---@param studies PlannedStudy[] each gets its `shard`
---@param count integer
---@return string a digest of the split
function plan.split(studies, count)
  local loads, words = {}, {}
  for i, planned in ipairs(plan.by_cost(studies)) do
    local lightest = 1
    for shard = 2, math.min(count, i) do
      if (loads[shard] or 0) < (loads[lightest] or 0) then lightest = shard end
    end
    planned.shard, loads[lightest] = lightest, (loads[lightest] or 0) + weight(planned)
    words[i] = planned.id .. "=" .. lightest
  end
  table.sort(words)
  return digest.of(table.concat(words, " ")):sub(1, 16)
end

---@param text string as "2/8"
---@return { index: integer, count: integer }
function plan.read_shard(text)
  local index, count = text:match("^(%d%d?%d?%d?)/(%d%d?%d?%d?)$")
  index, count = tonumber(index), tonumber(count)
  if not index or index < 1 or index > count then
    failure.input("--shard must be I/N with 1 ≤ I ≤ N ≤ 9999, such as 2/8, not '%s'", text)
  end
  return { index = index, count = count }
end

return plan
