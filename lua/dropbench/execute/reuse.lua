-- Gives a study or a sweep its runs. One that is the same as an earlier one (identity.lua) is taken
-- from memory or from the store; any other is made, from its checkpoint if it has one, and kept.
-- The study around it always runs, and checks anew.
local checkpoints = require "dropbench.run.checkpoints"
local dependencies = require "dropbench.problem.dependencies"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local fingerprint = require "dropbench.base.fingerprint"
local identity = require "dropbench.run.identity"
local json = require "dropbench.base.json"
local number = require "dropbench.base.number"
local outdated = require "dropbench.execute.outdated"
local packing = require "dropbench.base.packing"
local provenance = require "dropbench.run.provenance"
local restart = require "dropbench.run.restart"
local reusable = require "dropbench.store.reusable"
local run = require "dropbench.run"
local simulation = require "dropbench.execute.simulation"
local system = require "dropbench.native.system"
local tracing = require "dropbench.problem.tracing"
local util = require "dropbench.base.util"

local reuse = {}

local WORK_PER_WRITE = 20 -- runs wait to be written until they have taken this many times as long

---@class Origin
---@field reused boolean?
---@field not_kept string? why the run cannot be reused
---@field stateful boolean? whether it changed variables of the script

---@class Wanted: Request a run that has been asked for
---@field identity Identity
---@field index string
---@field key string in the store
---@field occasion string tells it from other requests with its keys, whatever the script and build

---@class Keeper
---@field policy Policy?
---@field store Store?
---@field package fresh boolean
---@field package build table<string, string>
---@field package outdated Outdated?
---@field occasion string the study and tier that ask
---@field package count integer of the runs that it has asked for
---@field package asked table<string, integer> the same by index
---@field package case Case? whose runs are in memory
---@field package memory table<string, { identity: Identity, run: Run, origin: Origin }[]> by index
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
---@param policy Policy?
---@return Keeper
function reuse.keeper(kept, arguments, policy)
  local build = kept and provenance.build_digests() or {}
  return setmetatable({
    store = kept, fresh = arguments.fresh, policy = policy, build = build,
    outdated = kept and not arguments.fresh and outdated.survey(kept, build, policy.anyway) or nil,
    occasion = "", count = 0, asked = {}, waiting = {}, waiting_seconds = 0, write_seconds = 0,
  }, Keeper)
end

---Raises the stop, if one has been asked for.
function Keeper:check_stop() restart.check(self.policy) end

---Writes the runs that are waiting.
function Keeper:flush()
  if not next(self.waiting) then return end
  local started = system.clock()
  self.store:try_write(function(db) reusable.put(db, fingerprint.of(self.build), self.waiting) end)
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
  self.occasion, self.count, self.asked = occasion, earlier or 0, {}
  return self
end

---Counts a request, even one that a record serves: the later ones are known by their places.
---@param problem Problem
---@return string its index
function Keeper:count_request(problem)
  local index = identity.index(problem)
  self.count, self.asked[index] = self.count + 1, (self.asked[index] or 0) + 1
  return index
end

---@param self Keeper
---@param problem Problem
---@param watch Watch
---@return Wanted
local function ask(self, problem, watch)
  local index = self:count_request(problem)
  local wanted = {
    problem = problem, watch = watch, build = self.build, place = { self.occasion, self.count },
    index = index,
    occasion = ("%s %d %s"):format(self.occasion, self.asked[index], problem.parameters.max_steps),
  }
  wanted.identity = identity.of(wanted)
  wanted.key = index .. packing.digest(packing.pack(wanted.identity))
  return wanted
end

---@param earlier { identity: Identity }
---@param wanted Wanted
---@return boolean
local function is_same(earlier, wanted)
  return #identity.differences(earlier.identity, wanted.identity, wanted.problem) == 0
end

---@param wanted Wanted
---@return Identity that of its run, now that the run is over
local function final_identity(wanted)
  return util.merged(wanted.identity, { read = dependencies.read(wanted.problem.case) })
end

---@param self Keeper
---@param wanted Wanted
---@param result Run
---@return string? obstacle why the run is not plain data
local function put(self, wanted, result)
  local bytes, obstacle = packing.pack { fields = util.merged(result), occasion = wanted.occasion,
    identity = final_identity(wanted), build = provenance.build_name() }
  if not bytes then return obstacle end
  self.waiting[wanted.key], self.waiting_seconds = bytes, self.waiting_seconds + result.seconds
  if self.waiting_seconds >= WORK_PER_WRITE * self.write_seconds then self:flush() end
end

---@param self Keeper
---@param wanted Wanted
---@return Run?
local function stored_run(self, wanted)
  local found = self.store:try_read(function(db) return reusable.get(db, wanted.key) end)
  local is_current = found and is_same(found, wanted)
  found = is_current and found or self.outdated:finished_run(wanted)
  if not found then return nil end
  dependencies.adopt(found.identity.read, wanted.problem.case)
  -- Its key `threads` is now this command's; its field `threads` still says what made it.
  found.fields.parameters = json.object(util.merged(wanted.problem.parameters))
  local result = run.new(found.fields)
  if not is_current then put(self, wanted, result) end
  return result
end

---@param callback function?
---@return function?
local function watched(callback)
  return callback and function(...) return tracing.call_back(callback, ...) end
end

---@param wanted Wanted
---@param label string
---@param resume Resume
---@return Run
---@return string? effect of the script outside itself
local function solve(wanted, label, resume)
  local problem, watch = wanted.problem, wanted.watch
  if not problem.external then
    local case = util.merged(problem.case, { measure = watched(problem.case.measure) })
    problem = util.merged(problem, { case = case })
    watch = { at = watch.at, observe = watched(watch.observe) }
  end
  return tracing.solve(simulation.execute, problem, watch, label, resume)
end

---@param self Keeper
---@param wanted Wanted
---@return Resume
local function with_checkpoints(self, wanted)
  local path = ("%s/%s.h5"):format(self.store:checkpoint_folder(),
    digest.of(wanted.key .. self.occasion))
  return { policy = self.policy, identity = wanted.identity, occasion = wanted.occasion,
    path = path, from = self.outdated and self.outdated:checkpoint(wanted, path) }
end

---@param self Keeper
---@param wanted Wanted
---@param label string
---@return Run
---@return Origin
---@return boolean repeatable whether asking for it again would do nothing new
local function find_or_make(self, wanted, label)
  local problem = wanted.problem
  local ledger, has_store = problem.case.inputs, self.store and not problem.external
  local resume = { policy = self.policy }
  if has_store and not ledger.untraceable then
    -- As part of a run, our own use of files does not count as the script's.
    local found = not self.fresh and tracing.solve(stored_run, self, wanted)
    for _, text in ipairs(found and run.warnings(found) or {}) do failure.warn("%s", text) end
    if found then return found, { reused = true }, true end
    resume = tracing.solve(with_checkpoints, self, wanted)
  end

  local result, effect = solve(wanted, label, resume)
  local stateful = fingerprint.of(identity.code(wanted)) ~= fingerprint.of(wanted.identity.code)
  local origin = { stateful = stateful }
  if has_store then
    origin.not_kept = ledger.untraceable and "the script " .. ledger.untraceable
      or effect and "the script " .. effect .. " during the run"
      or stateful and "the script changes its own variables during the run" or nil
    local obstacle = not origin.not_kept and put(self, wanted, result)
    if obstacle then origin.not_kept = "a result is not plain data: " .. obstacle end
  end
  for _, path in ipairs { resume.path, result.resumed and resume.from and resume.from.path } do
    if checkpoints.exist(path) then self:flush() end
    if not self.store.trouble then tracing.solve(checkpoints.remove, path) end
  end
  return result, origin, not (effect or stateful)
end

---@param problem Problem
---@param watch Watch
---@param label string
---@return Run
---@return Origin
function Keeper:execute(problem, watch, label)
  if self.case ~= problem.case then self.case, self.memory = problem.case, {} end
  local _ <close> = problem.case.inputs and tracing.record(problem.case.inputs)
  local wanted = ask(self, problem, watch)
  local remembered = self.memory[wanted.index] or {}
  for _, earlier in ipairs(remembered) do
    if is_same(earlier, wanted) then return earlier.run, earlier.origin end
  end
  self.solving = true
  self:check_stop()
  local result, origin, repeatable = find_or_make(self, wanted, label)
  self.solving = false
  if repeatable then
    table.insert(remembered, { identity = final_identity(wanted), run = result, origin = origin })
    self.memory[wanted.index] = remembered
  end
  return result, origin
end

---@param runs table[] records of runs
---@return string? sentences on those that were reused, or went on through a change
function reuse.sentence(runs)
  runs = util.filter(runs, function(record) return type(record.from_record) ~= "table" end)
  local reused = #util.filter(runs, function(record) return record.reused == true end)
  local crossed = outdated.sentence(runs)
  if reused == 0 then return crossed end
  return ("Reused %d of %s from the store%s --fresh makes them anew."):format(reused,
    number.count(#runs, "run"), crossed and ". " .. crossed
      or ": the build, the script, what it loads and the parameters are unchanged.")
end

return reuse
