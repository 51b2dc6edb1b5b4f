-- The checkpoints of one run: the newest in FILE, and the one before it in FILE.previous, which
-- stands in if the newest is damaged. Nothing is removed until something better is on the disk.
local captions = require "dropbench.problem.captions"
local dependencies = require "dropbench.problem.dependencies"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local identity = require "dropbench.run.identity"
local lfs = require "lfs"
local native = require "dropbench.native.solver"
local packing = require "dropbench.base.packing"
local provenance = require "dropbench.run.provenance"
local util = require "dropbench.base.util"

local checkpoints = {}

local UNCHANGED = "Nothing was changed; --fresh starts anew, and replaces it"

---@class Crossing a change of script or build that a run has gone on through
---@field step integer
---@field time number
---@field build string that made the steps before it
---@field changes string[]

---@class Checkpoints
---@field path string
---@field step integer? of the newest good one
---@field package solver Solver
---@field package problem Problem
---@field package resume Resume
---@field package identity Identity
---@field package newest_is_good boolean
local Checkpoints = {}
Checkpoints.__index = Checkpoints

---@param solver Solver in its initial state
---@param problem Problem
---@param watch Watch
---@param resume Resume
---@return Checkpoints
function checkpoints.of(solver, problem, watch, resume)
  local known = resume.identity
    or identity.of { problem = problem, watch = watch, build = provenance.build_digests() }
  return setmetatable({
    path = resume.path, solver = solver, problem = problem, resume = resume, newest_is_good = false,
    identity = util.merged(known, { signature = solver:signature() }),
  }, Checkpoints)
end

---The newest checkpoint that is whole. If there are only others, that is an error.
---@param newest string
---@return string? path
---@return table? notes
---@return string? damage of a newer one
local function newest_whole(newest)
  local faults = {}
  for _, path in ipairs(util.filter({ newest, newest .. ".previous" }, lfs.attributes)) do
    local read, notes, damage = pcall(native.checkpoint_notes, path)
    if not read then failure.input("%s. %s", notes, UNCHANGED) end
    if notes then return path, failure.within(path, packing.unpack, notes), faults[1] end
    faults[#faults + 1] = damage
  end
  if #faults == 0 then return nil end
  return failure.input("%s. %s", table.concat(faults, ", and "), UNCHANGED)
end

---@class Leftover
---@field path string
---@field identity Identity
---@field occasion string? absent in release 1.0
---@field index string?
---@field steps integer

---@param folder string
---@return Leftover[] the checkpoints in it that can be read, the furthest first
function checkpoints.list(folder)
  local names, found = {}, {}
  for _, name in ipairs(files.names_in(folder)) do
    name = name:gsub("%.previous$", "")
    names[name] = name:find("%.h5$")
  end
  for _, name in ipairs(util.sorted_keys(names)) do
    local path = folder .. "/" .. name
    local read, notes = failure.protect(function() return (select(2, newest_whole(path))) end)
    found[#found + 1] = read and notes and { path = path, identity = notes.identity,
      occasion = notes.occasion, index = notes.index, steps = notes.steps } or nil
  end
  table.sort(found, function(a, b) return a.steps > b.steps end)
  return found
end

---@param status { steps: integer, time: number } where the change came
---@param build string
---@param differences Difference[]
---@return Crossing
function checkpoints.crossing(status, build, differences)
  return { step = status.steps, time = status.time, build = build,
    changes = util.map(differences, function(difference) return difference.text end) }
end

---Whether to go on from a checkpoint that is not quite this run's. The run of a study or a sweep
---starts anew. The command `run` was given its checkpoint, so it goes on unless the flow itself has
---changed, and never replaces it unasked.
---@param self Checkpoints
---@param path string
---@param steps integer
---@param differences Difference[]
---@return boolean
local function goes_on(self, path, steps, differences)
  local kind = differences[1].kind
  local fits = kind ~= "keys" and kind ~= "layout"
  if fits and self.resume.policy.anyway then return true end
  if self.resume.occasion then
    failure.warn("%s: this run starts anew, and its %s computed again: %s%s",
      util.one_line(self.problem.label), steps == 1 and "first step is" or steps .. " steps are",
      identity.in_words(differences),
      fits and ". With --resume-anyway it would go on from " .. util.one_line(path) or "")
    return false
  elseif kind ~= "script" and kind ~= "build" then
    failure.input("%s belongs to another run: %s. %s%s", path, differences[1].text, UNCHANGED,
      fits and "; --resume-anyway goes on from it" or "")
  end
  return true
end

---Puts the newest good checkpoint into the solver, if there is one to go on from.
---@return Log? log as it was given to `write`
function Checkpoints:read()
  local path, notes, damage = newest_whole(self.path)
  local left = self.resume.from
  if left and (not path or self.resume.policy.anyway and left.steps > notes.steps) then
    path, notes, damage = newest_whole(left.path)
  end
  if not path then return nil end
  if damage then failure.warn("%s; the checkpoint before it is used", damage) end
  local differences = identity.differences(notes.identity, self.identity, self.problem)
  if differences[1] and not goes_on(self, path, notes.steps, differences) then return nil end
  failure.as_input(self.solver.read_checkpoint, self.solver, path)
  local status, log = self.solver:status(), notes.journey
  if status.steps ~= notes.steps then
    failure.input("another process replaced %s while it was read; try again", path)
  end
  self.step, self.newest_is_good = status.steps, path == self.path
  io.stderr:write(("dropbench: resuming from %s, at step %d, %s\n"):format(util.one_line(path),
    status.steps, captions.time(status.time)))
  if differences[1] then
    failure.warn("it was written by another %s, so the result may differ from that of an unbroken "
      .. "run: %s", differences[1].kind == "build"
        and ("build (%s)"):format(util.one_line(notes.build)) or "script",
      identity.in_words(differences))
    log.crossings = util.extend(log.crossings or {},
      { checkpoints.crossing(status, notes.build, differences) })
  else
    dependencies.adopt(notes.identity.read, self.problem.case)
  end
  return log
end

---Removes what a killed process left half written.
---@param path string
local function remove_partials(path)
  local folder, name = path:match("^(.-)([^/]*)$")
  for entry in lfs.dir(folder == "" and "." or folder) do
    local process = entry:sub(1, #name) == name
      and entry:match("^%.new%.(%d+)%.partial$", #name + 1)
    if process and not lfs.attributes("/proc/" .. process) then os.remove(folder .. entry) end
  end
end

---@param from string
---@param to string
local function rename(from, to)
  local renamed, problem = os.rename(from, to)
  if not renamed then failure.input("cannot write %s: %s", to, problem) end
end

---After a failure, the checkpoints are as they were.
---@param log Log
function Checkpoints:write(log)
  local solver = self.solver
  local notes, obstacle = packing.pack {
    identity = util.merged(self.identity, { read = dependencies.read(self.problem.case) }),
    occasion = self.resume.occasion, index = identity.index(self.problem),
    build = provenance.build_name(), steps = solver:status().steps, journey = log }
  if not notes then failure.input("what the observer returned cannot be stored: %s", obstacle) end
  local folder = self.path:match("^(.+)/")
  if folder and not lfs.attributes(folder) then files.prepare_folder(folder) end
  remove_partials(self.path)
  failure.as_input(solver.write_checkpoint, solver, self.path .. ".new", notes)
  if self.newest_is_good and files.is_file(self.path) then
    rename(self.path, self.path .. ".previous")
  end
  rename(self.path .. ".new", self.path)
  -- A run that started anew must never fall back on the one that it replaced.
  if not self.step then os.remove(self.path .. ".previous") end
  self.step, self.newest_is_good = solver:status().steps, true
end

---@param path string
---@return boolean
function checkpoints.exist(path)
  return files.is_file(path) or files.is_file(path .. ".previous")
end

---For the owner of a run, once its results are safe.
---@param path string
function checkpoints.remove(path)
  if not checkpoints.exist(path) then return end
  remove_partials(path)
  for _, suffix in ipairs { ".new", ".previous", "" } do os.remove(path .. suffix) end
end

return checkpoints
