-- The run loop: takes a solver from its start, or from a checkpoint, to t_end. On the way it
-- samples the time series, calls the observer, writes checkpoints, and stops if it is asked to.
local captions = require "dropbench.problem.captions"
local checkpoints = require "dropbench.run.checkpoints"
local failure = require "dropbench.base.failure"
local fingerprint = require "dropbench.base.fingerprint"
local guard = require "dropbench.run.guard"
local problems = require "dropbench.problem"
local progress = require "dropbench.base.progress"
local restart = require "dropbench.run.restart"
local series = require "dropbench.run.series"
local state = require "dropbench.run.state"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local loop = {}

local POLL_SECONDS = 0.1 -- between looks at the signals
local ENDLESS_STEPS = 1e12 -- months, even on the smallest mesh

---@class Watch
---@field observe (fun(state: State): any)?
---@field at number[]? when to observe; by default at the snapshots and in the final state
---@field samples string? what the observer takes, if it is that of a case's figure records
---@field memory table? all that the observer changes, as plain data; a checkpoint restores it
---@field variables string[]? that the observer will sample; they are checked before the first step

---@class Resume how a run stops and resumes
---@field policy Policy
---@field path string? of its checkpoints, which the caller removes
---@field identity Identity? of the run, if the caller has it already
---@field occasion string? of a run of a study or a sweep: it tells the run from the others there
---@field from Leftover? a checkpoint that another study, script or build has left for the run
---@field keep boolean? end with a checkpoint

---@class Log all that the loop knows besides the solver's state, and so what a checkpoint keeps
---@field landed integer how many landings are behind it
---@field observations any[]
---@field observed_at number?
---@field series SeriesLog?
---@field memory table?
---@field seconds number of the earlier sittings
---@field cpu_seconds number
---@field resumed integer
---@field crossings Crossing[]?
---@field warnings table<string, string>? of the guard, by kind

---@class Loop
---@field log Log
---@field package solver Solver
---@field package problem Problem
---@field package watch Watch
---@field package resume Resume|{}
---@field package landings number[]
---@field package started number
---@field package monitor Monitor?
---@field package guard Guard? of a scripted model
---@field package checkpoints Checkpoints?
---@field package due number when the next checkpoint is, by the clock
---@field package observer string? its fingerprint before it first ran
local Loop = {}
Loop.__index = Loop

---@param solver Solver in its initial state
---@param problem Problem
---@param watch Watch
---@param resume Resume?
---@return Loop
function loop.begin(solver, problem, watch, resume)
  for _, name in ipairs(watch.variables or {}) do state.check_variable(solver:variables(), name) end
  local self = setmetatable({
    solver = solver, problem = problem, watch = watch, resume = resume or {},
    landings = problems.landings(problem, watch), started = system.clock(), due = math.huge,
  }, Loop)
  if self.resume.path then
    self.checkpoints = checkpoints.of(solver, problem, watch, resume)
    self.due = self.started + resume.policy.interval
    self.log = not resume.policy.fresh and self.checkpoints:read() or nil
    if solver:status().steps > (problem.parameters.max_steps or math.huge) then
      failure.warn("that is already past max_steps=%d", problem.parameters.max_steps)
    end
  end
  self.log = self.log
    or { landed = 0, observations = {}, seconds = 0, cpu_seconds = 0, resumed = -1 }
  local log = self.log
  log.resumed = log.resumed + 1
  for name, value in pairs(watch.memory and log.memory or {}) do watch.memory[name] = value end
  log.memory = watch.memory
  if problem.interval > 0 then
    self.monitor = series.monitor(solver, problem.spec, problem.interval, log.series)
    log.series = self.monitor.log
  end
  if problem.scripted then
    log.warnings = log.warnings or {}
    self.guard = guard.new(solver, problem, log.warnings)
  end
  return self
end

---@param self Loop
local function write_checkpoint(self)
  if self.observer and fingerprint.of(self.watch.observe) ~= self.observer then
    failure.input("the observer changes more than what it returns, and that cannot be stored")
  end
  self.checkpoints:write(
    util.merged(self.log, { seconds = self.log.seconds + system.clock() - self.started }))
end

---A checkpoint that fails costs the run nothing. The same complaint is made once.
---@param self Loop
local function save(self)
  local saved, problem = failure.protect(write_checkpoint, self)
  local complaint = not saved and tostring(problem):gsub("%.new:", ":") or nil
  if complaint and complaint ~= self.complaint then failure.warn("no checkpoint: %s", complaint) end
  self.complaint, self.due = complaint, system.clock() + self.resume.policy.interval
end

---@param self Loop
---@param line Progress
local function save_or_stop_if_due(self, line)
  local cause = restart.stop_cause(self.resume.policy)
  if self.checkpoints and (cause or system.clock() >= self.due) then
    line:clear()
    save(self)
  end
  if not cause then return end
  local status, kept = self.solver:status(), self.checkpoints and self.checkpoints.step
  local sequel = not kept and "starts this run anew"
    or ("resumes from step %d, kept in %s"):format(kept, util.one_line(self.checkpoints.path))
  failure.stop("stopped by %s at step %d, %s. %s %s", cause, status.steps,
    captions.time(status.time), restart.next_command(self.resume.policy), sequel)
end

---How long the solver may step before the loop must look at the clock again.
---@param self Loop
---@param line Progress
---@return number? seconds
local function slice(self, line)
  local policy = self.resume.policy
  if not policy then return line.refresh end
  return math.max(0, math.min(POLL_SECONDS, math.min(self.due, policy.deadline) - system.clock()))
end

---Steps to `target`, with pauses for the monitor, the progress line and checkpoints.
---@param self Loop
---@param target number
---@param line Progress
---@return boolean reached false after a breakdown, or at max_steps
local function advance(self, target, line)
  local solver, monitor, log = self.solver, self.monitor, self.log
  local p, t_start = self.problem.parameters, self.problem.spec.t_start
  local status = solver:status()
  while status.time < target do
    if status.breakdown or status.steps >= (p.max_steps or math.huge) then return false end
    if self.stepped and self.resume.policy then save_or_stop_if_due(self, line) end
    -- An interval below the resolution of the time is due at every step.
    local every_step = monitor and monitor.log.due <= status.time
    if self.guard and status.steps >= self.guard.due then self.guard:look() end
    local before = os.clock()
    failure.as_input(solver.advance, solver, {
      time = target, seconds = slice(self, line),
      max_steps = every_step and status.steps + 1
        or math.min(p.max_steps or math.huge, self.guard and self.guard.due or math.huge),
      pause = monitor and not every_step and monitor.log.due or nil,
    })
    status, self.stepped = solver:status(), true
    log.cpu_seconds = log.cpu_seconds + (os.clock() - before) * status.ranks
    if monitor and status.time >= monitor.log.due then monitor:sample() end
    line:show(math.max((status.time - t_start) / (p.t_end - t_start),
      status.steps / (p.max_steps or math.huge)))
  end
  return not status.breakdown
end

---@param self Loop
local function observe(self)
  local log = self.log
  local now <close> = state.new(self.solver, self.problem)
  if self.watch.observe and now.time ~= log.observed_at then
    log.observed_at = now.time
    log.observations[#log.observations + 1] = self.watch.observe(now)
  end
end

---A slip in cfl, t_end or a speed can make a run that never ends, and prints nothing into a log.
---@param self Loop
local function warn_if_endless(self)
  local status, p = self.solver:status(), self.problem.parameters
  local steps = math.min((p.t_end - status.time) / status.dt, p.max_steps or math.huge)
  if steps > ENDLESS_STEPS and not status.breakdown then
    failure.warn("with a time step of %.3g s, t_end=%g is %.1g steps away", status.dt, p.t_end,
      steps)
  end
end

---@param label string for the progress line
function Loop:complete(label)
  warn_if_endless(self)
  local line <close> = progress.start(label)
  local log, watch = self.log, self.watch
  local saves_later = self.checkpoints and (#self.landings > 1 or self.resume.keep)
  if saves_later and watch.observe and not watch.memory then
    self.observer = fingerprint.of(watch.observe)
  end
  while log.landed < #self.landings and advance(self, self.landings[log.landed + 1], line) do
    log.landed = log.landed + 1
    if not watch.at or util.index_of(watch.at, self.landings[log.landed]) then observe(self) end
  end
  if self.guard and self.stepped then self.guard:look() end
  -- What follows would not happen here in a run that went further.
  if self.resume.keep and not self.solver:status().breakdown then save(self) end
  if not watch.at then observe(self) end
  if self.monitor then self.monitor:sample() end
end

return loop
