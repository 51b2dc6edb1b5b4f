-- Which studies a `verify` runs, which it lists as not run, and which checks it shows.
local case = require "dropbench.case"
local failure = require "dropbench.base.failure"
local util = require "dropbench.base.util"

local selection = {}

---@class Selected
---@field case Case
---@field study StudyDefinition
---@field id string "case/study"
---@field tier string that runs it
---@field not_run string? why it is left out
---@field shard integer? that runs it, if that is not this one
---@field matches boolean whether the patterns name it

---@param command table an argparse command
function selection.add_options(command)
  command:option("--study", "Only the studies named STUDY or CASE/STUDY, where * stands for any "
    .. "text and ? for one character. May be repeated."):argname("PATTERN"):count("*")
  command:option("--check", "Only the checks with PATTERN anywhere in 'CASE/STUDY: NAME'. May be "
    .. "repeated."):argname("PATTERN"):count("*")
end

---@param glob string in which * stands for any text and ? for one character
---@return string a Lua pattern
local function pattern_of(glob)
  local wild = { ["*"] = ".*", ["?"] = "[^\x80-\xBF][\x80-\xBF]*" }
  return (glob:gsub("%*+", "*"):gsub("%p", function(mark) return wild[mark] or "%" .. mark end))
end

---@param glob string STUDY or CASE/STUDY
---@param id string "case/study"
---@return boolean
local function matches(glob, id)
  return (glob:find("/") and id or id:match("[^/]*$")):find("^" .. pattern_of(glob) .. "$") ~= nil
end

---@param globs string[]
---@param id string "case/study"
---@return boolean whether any names the study, or there are none
function selection.has_study(globs, id)
  return #globs == 0 or util.any(globs, function(glob) return matches(glob, id) end)
end

---@param globs string[]
---@param id string "case/study"
---@param name string of a check
---@return boolean whether any is found in the check's full name, or there are none
function selection.has_check(globs, id, name)
  for _, glob in ipairs(globs) do
    if (id .. ": " .. name):find(pattern_of((glob:gsub("^%*+", "")))) then return true end
  end
  return #globs == 0
end

---Raises the error for a pattern that names none of the stored studies.
---@param globs string[]
---@param ids string[]
function selection.require_studies(globs, ids)
  for _, glob in ipairs(globs) do
    if not util.any(ids, function(id) return matches(glob, id) end) then
      failure.input("--study '%s' selects no stored study", glob)
    end
  end
end

---Raises the error for a pattern that has selected no check.
---@param globs string[]
---@param found string[][] the study and name of each check
function selection.require_checks(globs, found)
  for _, glob in ipairs(globs) do
    local function has(check) return selection.has_check({ glob }, check[1], check[2]) end
    if not util.any(found, has) then failure.input("--check '%s' selects no check", glob) end
  end
end

---@param study StudyDefinition
---@param tier string
---@return string? the first higher tier that runs the study
local function higher_tier(study, tier)
  local rank = util.index_of(case.TIERS, tier)
  return util.find(study.tiers, function(name) return util.index_of(case.TIERS, name) > rank end)
end

---Raises the error for a choice that would run nothing.
---@param what string
---@param entries Selected[] those that it names
---@param tier string
local function require_runnable(what, entries, tier)
  for _, entry in ipairs(entries) do
    if util.index_of(entry.study.tiers, tier) then return end
  end
  if #entries == 0 then failure.input("%s has no studies to verify", what) end
  failure.input("%s has no study in the %s tier; try --tier %s", what, tier,
    entries[1].study.tiers[1])
end

---The studies of this tier and the higher ones. A study of lower tiers alone is a short form of
---another, and is not listed. A pattern or a named case that selects none is an error.
---@param cases Case[]
---@param tier string
---@param globs string[]
---@param named boolean whether the user named the cases
---@return Selected[]
function selection.choose(cases, tier, globs, named)
  local all = {}
  for _, owner in ipairs(cases) do
    local entries = util.map(owner.studies, function(study)
      local id = owner.name .. "/" .. study.name
      return { case = owner, study = study, id = id, matches = #globs == 0 }
    end)
    if named and #globs == 0 then require_runnable(owner.name, entries, tier) end
    util.extend(all, entries)
  end
  if #globs == 0 then require_runnable("the suite", all, tier) end
  for _, glob in ipairs(globs) do
    local found = util.filter(all, function(entry) return matches(glob, entry.id) end)
    if #found == 0 then
      failure.unknown("study", glob, util.map(all, function(entry)
        return glob:find("/") and entry.id or entry.study.name
      end))
    end
    require_runnable(("--study '%s'"):format(glob), found, tier)
    for _, entry in ipairs(found) do entry.matches = true end
  end
  return util.filter(all, function(entry)
    local higher = higher_tier(entry.study, tier)
    if util.index_of(entry.study.tiers, tier) then
      entry.tier, entry.not_run = tier, not entry.matches and "It was not selected." or nil
      return true
    end
    entry.tier, entry.not_run = higher, higher and ("It belongs to the %s tier."):format(higher)
    return higher ~= nil
  end)
end

return selection
