-- The problems and solvers of one command. Rows that name the same run share them.
local catalogue = require "dropbench.case.catalogue"
local failure = require "dropbench.base.failure"
local models = require "dropbench.problem.models"
local native = require "dropbench.native.solver"
local parameters = require "dropbench.problem.parameters"
local problem = require "dropbench.problem"
local rows = require "dropbench.bench.rows"
local subject = require "dropbench.bench.subject"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local pool = {}

---@class BenchSettings
---@field rounds integer
---@field seconds number of one sample
---@field reduced boolean

---@class Pool
---@field settings BenchSettings
---@field package spare_bytes number all solvers are alive at once, within half of the memory
---@field package cases table<string, Case>
---@field package problems table<string, Problem>
---@field package subjects table<Problem, Subject>
---@field package samples table<Subject, number[]> by round
local Pool = {}
Pool.__index = Pool

---@param settings BenchSettings
---@return Pool
function pool.new(settings)
  return setmetatable({ settings = settings, spare_bytes = system.machine().memory_bytes / 2,
    cases = {}, problems = {}, subjects = {}, samples = {} }, Pool)
end

---@param row Row
---@param changes table<string, any>?
---@return table<string, any> keys with which `dropbench run` would repeat the run
function Pool:keys(row, changes)
  local keys = util.merged({ threads = 1 }, row.keys, changes)
  return self.settings.reduced and rows.reduced(row, keys) or keys
end

---@param row Row
---@param changes table<string, any>?
---@return Problem
function Pool:problem(row, changes)
  self.cases[row.case] = self.cases[row.case] or catalogue.load(row.case)
  local case, keys = self.cases[row.case], self:keys(row, changes)
  local resolved, model = models.resolve(case.parameters, models.loaded(case.parameters, keys))
  local identity = row.case .. " " .. parameters.text(resolved)
  self.problems[identity] = self.problems[identity]
    or problem.new(case, resolved, keys, false, model)
  return self.problems[identity]
end

---@param prepared Problem
---@param copy table? of the solver; its subjects are not shared
---@return Subject
function Pool:subject(prepared, copy)
  if self.subjects[prepared] and not copy then return self.subjects[prepared] end
  local bytes = native.plan(prepared.spec).bytes
  if bytes > self.spare_bytes then
    failure.input("the rows would together take over half of the memory; choose fewer")
  end
  self.spare_bytes = self.spare_bytes - bytes
  local made = subject.new(prepared, copy)
  if not copy then self.subjects[prepared] = made end
  return made
end

---One sample a round, however many rows ask: a run has one time in all the tables.
---@param timed Subject
---@param round integer
---@return number
function Pool:shared_sample(timed, round)
  local samples = self.samples[timed] or {}
  self.samples[timed] = samples
  samples[round] = samples[round] or timed:sample(self.settings.seconds)
  return samples[round]
end

return pool
