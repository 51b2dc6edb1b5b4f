-- The checkpoints of one run: the newest in FILE, and the one before it in FILE.previous, which
-- stands in if the newest is damaged. Nothing is removed until something better is on the disk.
local captions = require "dropbench.captions"
local failure = require "dropbench.failure"
local files = require "dropbench.files"
local identity = require "dropbench.identity"
local lfs = require "lfs"
local native = require "dropbench.native.solver"
local packing = require "dropbench.packing"
local system = require "dropbench.native.system"
local util = require "dropbench.util"

local checkpoints = {}

local UNCHANGED = "Nothing was changed; --fresh starts anew, and replaces it"

---@class Checkpoints
---@field path string
---@field step integer? of the newest good one
---@field package identify fun(): Identity
---@field package newest_is_good boolean
local Checkpoints = {}
Checkpoints.__index = Checkpoints

---@param path string
---@param identify fun(): Identity of the run; called only if a checkpoint is read or written
---@return Checkpoints
function checkpoints.at(path, identify)
  return setmetatable({ path = path, identify = identify, newest_is_good = false }, Checkpoints)
end

---@return string
local function build_name()
  local build = system.build()
  return ("%s %s, %s, %s"):format(build.version, build.commit, build.compiler, build.flags)
end

---The newest checkpoint that is whole. If there are only others, that is an error.
---@param self Checkpoints
---@return string? path
---@return table? notes
local function newest_whole(self)
  local faults = {}
  for _, path in ipairs(util.filter({ self.path, self.path .. ".previous" }, lfs.attributes)) do
    local read, notes, damage = pcall(native.checkpoint_notes, path)
    if not read then failure.input("%s. %s", notes, UNCHANGED) end
    if notes then
      if faults[1] then failure.warn("%s; the checkpoint before it is used", faults[1]) end
      return path, failure.within(path, packing.unpack, notes)
    end
    faults[#faults + 1] = damage
  end
  if #faults == 0 then return nil end
  return failure.input("%s. %s", table.concat(faults, ", and "), UNCHANGED)
end

---Puts the newest good checkpoint into the solver, if there is one.
---@param solver Solver
---@return table? journey as it was given to `write`
function Checkpoints:read(solver)
  local path, notes = newest_whole(self)
  if not path then return nil end
  local difference = identity.difference(notes.identity, self.identify())
  if difference then
    failure.input("%s belongs to another run: %s. %s", path, difference, UNCHANGED)
  end
  failure.as_input(solver.read_checkpoint, solver, path)
  local status = solver:status()
  if status.steps ~= notes.steps then
    failure.input("another process replaced %s while it was read; try again", path)
  end
  self.step, self.newest_is_good = status.steps, path == self.path
  io.stderr:write(("dropbench: resuming from %s, at step %d, %s\n"):format(util.one_line(path),
    status.steps, captions.time(status.time)))
  if notes.build ~= build_name() then
    failure.warn("it was written by another build (%s), so the result may differ from that of an "
      .. "unbroken run by round-off", util.one_line(notes.build))
  end
  return notes.journey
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
---@param solver Solver
---@param journey table plain data
function Checkpoints:write(solver, journey)
  local notes, obstacle = packing.pack {
    identity = self.identify(), build = build_name(), steps = solver:status().steps,
    journey = journey }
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
