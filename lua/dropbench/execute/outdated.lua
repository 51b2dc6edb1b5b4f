-- The finished runs and the checkpoints that another script or build has left in a store. They are
-- never dropped in silence, and --resume-anyway takes up those of an interrupted command.
local checkpoints = require "dropbench.run.checkpoints"
local failure = require "dropbench.base.failure"
local fingerprint = require "dropbench.base.fingerprint"
local identity = require "dropbench.run.identity"
local number = require "dropbench.base.number"
local reusable = require "dropbench.store.reusable"
local util = require "dropbench.base.util"

local outdated = {}

---@class Outdated
---@field package store Store
---@field package interrupted table<string, boolean> other builds whose finished runs may be taken
---@field package leftovers Leftover[]?
---@field package said table<string, boolean>
local Outdated = {}
Outdated.__index = Outdated

---@param self Outdated
---@return Leftover[]
local function leftovers(self)
  self.leftovers = self.leftovers or checkpoints.list(self.store:checkpoint_folder())
  return self.leftovers
end

---Says each difference once.
---@param self Outdated
---@param differences Difference[]
---@param whose string
local function say(self, differences, whose)
  local news = util.filter(differences, function(each) return not self.said[each.text] end)
  for _, each in ipairs(news) do self.said[each.text] = true end
  if not news[1] then return end
  failure.warn("%s are computed again: %s", whose, identity.in_words(news))
end

---A new build is reported here, before there are several processes to say so.
---@param kept Store
---@param build table<string, string>
---@param anyway boolean
---@return Outdated
function outdated.survey(kept, build, anyway)
  local self = setmetatable({ store = kept, interrupted = {}, said = {} }, Outdated)
  for _, left in ipairs(anyway and leftovers(self) or {}) do
    if left.identity.build then self.interrupted[fingerprint.of(left.identity.build)] = true end
  end
  local latest = not next(self.interrupted) and kept:try_read(function(db)
    return reusable.latest_of_others(db, fingerprint.of(build))
  end)
  if latest then
    say(self, latest.identity and identity.build_differences(latest.identity.build, build)
      or { { text = "an earlier release made them" } }, "runs that the store holds")
  end
  return self
end

---Looks for what the store last had in place of a run, and says why that is not used. If only the
---build differs, and that build was interrupted, --resume-anyway uses it.
---@param wanted Wanted
---@return table? stored with the crossing among its fields
function Outdated:finished_run(wanted)
  local stored = self.store:try_read(function(db) return reusable.under(db, wanted.index) end)
  local latest
  for _, found in ipairs(stored or {}) do
    local differences = identity.differences(found.identity, wanted.identity, wanted.problem)
    if differences[1] and differences[1].kind == "build"
      and self.interrupted[fingerprint.of(found.identity.build)] then
      found.fields.resumed_across = util.extend(found.fields.resumed_across or {},
        { checkpoints.crossing(found.fields, found.build, differences) })
      return found
    end
    latest = latest or found.occasion == wanted.occasion and differences
  end
  say(self, latest or {}, "stored runs of " .. util.one_line(wanted.problem.case.name))
end

---A checkpoint is a run's if it was written when that run was asked for, or else if it has the
---run's keys and code.
---@param wanted Wanted
---@param own string the path of those that the run writes now
---@return Leftover? the one that is furthest on
function Outdated:checkpoint(wanted, own)
  for _, left in ipairs(leftovers(self)) do
    local by_occasion = (left.occasion or wanted.occasion) == wanted.occasion
    local by_code = left.index == wanted.index
      and fingerprint.of(left.identity.code) == fingerprint.of(wanted.identity.code)
    if (by_occasion or by_code) and left.path ~= own and checkpoints.exist(left.path) then
      local gravest = identity.differences(left.identity, wanted.identity, wanted.problem)[1]
      if by_occasion and gravest and gravest.kind ~= "keys"
        or by_code and (gravest or {}).kind ~= "layout" then
        return left
      end
    end
  end
end

---@param runs table[] records of runs
---@return string? a sentence, if any went on through a change
function outdated.sentence(runs)
  local count, changes = 0, {}
  for _, record in ipairs(runs) do
    local crossings = type(record.resumed_across) == "table" and record.resumed_across or {}
    for _, crossing in ipairs(crossings) do
      for _, change in ipairs(crossing.changes) do changes[change] = true end
    end
    count = count + math.min(#crossings, 1)
  end
  return count > 0 and ("%s began under another script or build: %s."):format(
    #runs == 1 and "The run" or ("%d of %s"):format(count, number.count(#runs, "run")),
    table.concat(util.sorted_keys(changes), "; ")) or nil
end

return outdated
