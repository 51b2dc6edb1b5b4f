-- Takes a run from the store if nothing that it depends on has changed; otherwise makes it, from
-- its checkpoint if it has one, and stores it. The study around it always runs, and checks anew.
local checkpoints = require "dropbench.checkpoints"
local digest = require "dropbench.digest"
local fingerprint = require "dropbench.fingerprint"
local inputs = require "dropbench.inputs"
local number = require "dropbench.report.number"
local packing = require "dropbench.packing"
local probes = require "dropbench.probes"
local provenance = require "dropbench.provenance"
local restart = require "dropbench.restart"
local reusable = require "dropbench.store.reusable"
local run = require "dropbench.run"
local simulation = require "dropbench.simulation"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local reuse = {}

local WORK_PER_WRITE = 20 -- runs wait to be written until they have taken this many times as long

---@class Keeper
---@field policy table
---@field store Store?
---@field package fresh boolean
---@field package build string?
---@field occasion string the study and tier that ask
---@field package count integer of the runs that it has asked for
---@field package solving boolean? a run has been asked for, and has not been given
---@field package waiting table<string, string> packed runs by key
---@field package waiting_seconds number
---@field package write_seconds number
local Keeper = {}
Keeper.__index = Keeper

---@param command table an argparse command
function reuse.add_option(command)
  command:flag("--fresh", "Make every run anew: reuse none from the store, and resume none.")
end

---@param kept Store?
---@param arguments table
---@param policy table
---@return Keeper
function reuse.keeper(kept, arguments, policy)
  return setmetatable({
    store = kept, fresh = arguments.fresh, policy = policy,
    build = kept and provenance.build_digest(), occasion = "", count = 0,
    waiting = {}, waiting_seconds = 0, write_seconds = 0,
  }, Keeper)
end

---Raises the stop, if one has been asked for.
function Keeper:check_stop() restart.check(self.policy) end

---Writes the runs that are waiting.
function Keeper:flush()
  if not next(self.waiting) then return end
  local started = system.clock()
  self.store:try_write(function(db) reusable.put(db, self.build, self.waiting) end)
  self.waiting, self.waiting_seconds, self.write_seconds = {}, 0, system.clock() - started
end

---@param problem any that is on its way out
function Keeper:__close(problem)
  self:flush()
  if self.solving and not problem then self:check_stop() end -- the script has caught the stop
end

---Starts the runs of a study or a sweep.
---@param occasion string
---@param earlier integer? how many of them other processes make
---@return Keeper to be closed at their end
function Keeper:begin(occasion, earlier)
  self.occasion, self.count = occasion, earlier or 0
  return self
end

---The script's functions that a run calls, with all that they can reach.
---@param problem Problem
---@param watch Watch
---@return string fingerprint
---@return boolean opaque
local function script_state(problem, watch)
  local function coded(flow) return type(flow) == "function" and flow end
  return fingerprint.of {
    problem.case.setup, problem.case.measure or false, watch.observe or false,
    coded(problem.spec.initial), coded(problem.solution),
  }
end

---A native flow cannot be looked into, and the set-up may have made it from the clock or by chance.
---@param flow any
---@param spec table
---@param time number
---@return table|false
local function native_probes(flow, spec, time)
  return type(flow) == "userdata" and probes.of(flow, spec, time)
end

---@param self Keeper
---@param problem Problem
---@param watch Watch
---@return string key
---@return string state of the script
local function key_of(self, problem, watch)
  local case, spec = problem.case, util.merged(problem.spec)
  local state, opaque = script_state(problem, watch)
  spec.initial = nil
  -- Two observers that differ only in a native flow look alike; their places in the script do not.
  local place = opaque and { self.occasion, self.count, case.changed or {} }
  return fingerprint.of {
    self.build, case.script, case.loaded_from, problem.parameters, spec, problem.interval,
    problem.snapshots, watch.at or false, state, place,
    native_probes(problem.spec.initial, spec, spec.t_start),
    native_probes(problem.solution, spec, problem.parameters.t_end),
  }, state
end

---@param self Keeper
---@param key string
---@param ledger Ledger
---@return Run?
local function stored_run(self, key, ledger)
  local found = self.waiting[key] and packing.unpack(self.waiting[key])
    or self.store:try_read(function(db) return reusable.get(db, key) end)
  if not found then return nil end
  for name, was in pairs(found.read) do
    if (ledger.read[name] or was) ~= was or inputs.current(name) ~= was then return nil end
  end
  -- A later run may depend on a file that this one's observer read, and kept in a cache.
  for name, known in pairs(found.read) do ledger.read[name] = known end
  return run.new(found.fields)
end

---@param callback function?
---@return function?
local function watched(callback)
  return callback and function(...) return inputs.call_back(callback, ...) end
end

---@param problem Problem
---@param watch Watch
---@param label string
---@param resume table
---@return Run
---@return string? effect of the script outside itself
local function solve(problem, watch, label, resume)
  local case = util.merged(problem.case, { measure = watched(problem.case.measure) })
  return inputs.solve(simulation.execute, util.merged(problem, { case = case }),
    { at = watch.at, observe = watched(watch.observe) }, label, resume)
end

---@class Origin
---@field reused boolean?
---@field not_kept string? why the run cannot be reused
---@field stateful boolean? whether it changed variables of the script

---@param self Keeper
---@param problem Problem
---@param watch Watch
---@param label string
---@return Run
---@return Origin
local function find_or_make(self, problem, watch, label)
  self.count = self.count + 1
  local ledger, resume = problem.case.inputs, { policy = self.policy }
  if problem.external then
    return inputs.solve(simulation.execute, problem, watch, label, resume), {}
  end
  local _ <close> = inputs.record(ledger)
  local key, state = key_of(self, problem, watch)
  if self.store and not ledger.untraceable then
    local found = not self.fresh and stored_run(self, key, ledger)
    if found then return found, { reused = true } end
    resume.key = fingerprint.of { key, ledger.read }
    resume.path = ("%s/%s.h5"):format(self.store:checkpoint_folder(),
      digest.of(resume.key .. self.occasion))
  end

  local result, effect = solve(problem, watch, label, resume)
  local stateful = script_state(problem, watch) ~= state
  if not self.store then return result, { stateful = stateful } end
  local bytes, obstacle = packing.pack { fields = util.merged(result), read = ledger.read }
  local not_kept = ledger.untraceable and "the script " .. ledger.untraceable
    or effect and "the script " .. effect .. " during the run"
    or stateful and "the script changes its own variables during the run"
    or obstacle and "a result is not plain data: " .. obstacle
  if not not_kept then
    self.waiting[key], self.waiting_seconds = bytes, self.waiting_seconds + result.seconds
    local due = self.waiting_seconds >= WORK_PER_WRITE * self.write_seconds
    if due or checkpoints.exist(resume.path) then self:flush() end
  end
  -- As part of the run, so that it does not count as the script's doing.
  if resume.path and not self.store.trouble then inputs.solve(checkpoints.remove, resume.path) end
  return result, { not_kept = not_kept, stateful = stateful }
end

---@param problem Problem
---@param watch Watch
---@param label string
---@return Run
---@return Origin
function Keeper:execute(problem, watch, label)
  self.solving = true
  self:check_stop()
  local result, origin = find_or_make(self, problem, watch, label)
  self.solving = false
  return result, origin
end

---@param runs table[] records of runs
---@return string? a sentence, if any was reused
function reuse.sentence(runs)
  local reused = #util.filter(runs, function(record) return record.reused == true end)
  return reused > 0 and ("Reused %d of %s from the store: the build, the script, what it loads "
    .. "and the parameters are unchanged. --fresh makes them anew."):format(reused,
      number.count(#runs, "run")) or nil
end

return reuse
