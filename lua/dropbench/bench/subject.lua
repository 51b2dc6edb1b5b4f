-- A solver that is kept alive, to be timed a few steps at once. Times are in ns per node and step.
local captions = require "dropbench.problem.captions"
local failure = require "dropbench.base.failure"
local native = require "dropbench.native.solver"

local subject = {}

local LONG_STEP_SECONDS = 0.02

---@class Subject
---@field problem Problem
---@field nodes integer
---@field solver userdata
---@field broke_down boolean?
---@field package engine { new: function }
---@field package step_seconds number? of one step, as last timed
local Subject = {}
Subject.__index = Subject

---@param problem Problem
---@param engine { new: function }? a copy of the solver, in place of the program's own
---@return Subject
function subject.new(problem, engine)
  engine = engine or native
  return setmetatable({
    problem = problem, engine = engine, nodes = native.plan(problem.spec).dofs,
    solver = failure.as_input(engine.new, problem.spec),
  }, Subject)
end

---@param goal { max_steps: integer?, seconds: number?, pause: number? }
---@return table status
function Subject:advance(goal)
  goal.time = self.problem.parameters.t_end
  failure.as_input(self.solver.advance, self.solver, goal)
  local status = self.solver:status()
  if status.breakdown then
    self.broke_down = true
    failure.input("the run broke down at %s: %s", captions.time(status.breakdown.time),
      status.breakdown.cause)
  end
  return status
end

---@return table status
function Subject:step() return self:advance { max_steps = self.solver:status().steps + 1 } end

---@param self Subject
---@param before table a status
---@param goal table
---@return number? time nil if no step was left to take
local function time_from(self, before, goal)
  local after = self:advance(goal)
  if after.steps == before.steps then return nil end
  self.step_seconds = (after.step_seconds - before.step_seconds) / (after.steps - before.steps)
  return 1e9 * self.step_seconds / self.nodes
end

---An untimed step first refills the cache and wakes the threads, unless a step is so long that
---neither matters. A new solver takes two, so that both copies of its state have their pages.
---@param self Subject
---@param seconds number
---@return number? time
local function time_warm(self, seconds)
  if not self.step_seconds then self:step() end
  local long = self.step_seconds and self.step_seconds > math.max(seconds, LONG_STEP_SECONDS)
  return time_from(self, long and self.solver:status() or self:step(), { seconds = seconds })
end

---Steps for `seconds`, and at least once. A run starts again when it ends: at t_end, or in the
---breakdown that awaits a coarse mesh without a limiter. It must last for one sample.
---@param seconds number
---@return number time
function Subject:sample(seconds)
  local ok, time = pcall(time_warm, self, seconds)
  if ok and time then return time end
  if not (ok or self.broke_down) then error(time, 0) end
  self.solver:close()
  self.solver, self.broke_down = failure.as_input(self.engine.new, self.problem.spec), nil
  return time_warm(self, seconds) or failure.input("the run is too short to be timed")
end

---Goes on to a share of the whole run, with the steps that it would take undisturbed.
---@param share number
---@return number? time nil if that leaves no step to time
function Subject:slice(share)
  local start, t_end = self.problem.spec.t_start, self.problem.parameters.t_end
  local pause = share < 1 and start + share * (t_end - start) or t_end
  if self.solver:status().time >= pause then return nil end
  return time_from(self, self:step(), { pause = pause })
end

function Subject:__close() self.solver:close() end

return subject
