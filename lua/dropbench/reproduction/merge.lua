-- The record of a reproduction, from stored studies and what an earlier record adds to them.
local failure = require "dropbench.base.failure"
local figures = require "dropbench.reproduction.figures"
local lines = require "dropbench.reproduction.lines"
local lists = require "dropbench.reproduction.lists"
local subject = require "dropbench.reproduction.subject"
local util = require "dropbench.base.util"

local merge = {}

---@param part { studies: string[] }?
---@param alternatives string[][] ids of studies, the fullest first
---@return number the first on which the part rests, or infinity
local function place_of(part, alternatives)
  for place, ids in ipairs(part and alternatives or {}) do
    if not util.any(ids, function(id) return not util.index_of(part.studies, id) end) then
      return place
    end
  end
  return math.huge
end

---An earlier line or figure stands if it rests on fuller studies than the fresh one, and none of
---those has been run again.
---@param earlier table?
---@param fresh table?
---@param alternatives string[][]
---@param stock Stock
---@return table?
local function standing(earlier, fresh, alternatives, stock)
  local place = place_of(earlier, alternatives)
  if place >= place_of(fresh, alternatives) then return fresh end
  local ids = alternatives[place]
  local absent = util.filter(ids, function(id) return not stock.studies[id] end)
  if #absent > 0 and #absent < #ids then
    failure.input("%s rests on %s together; give the results of %s too",
      earlier.id or earlier.where, table.concat(ids, " and "), table.concat(absent, " and "))
  end
  local existing = util.filter(earlier.studies, function(id) return stock.elsewhere[id] end)
  return #absent > 0 and util.merged(earlier, { studies = existing }) or fresh
end

---Settles which result of each study counts, and takes the others out of the stock.
---@param stock Stock
---@param about PageSubject
---@param earlier StudyEntry[]
---@param warn fun(text: string, ...: any)
---@return StudyEntry[] by id
local function settle_studies(stock, about, earlier, warn)
  local by_id = {}
  for _, entry in ipairs(earlier) do
    local id, given = entry.id, stock.studies[entry.id]
    local lesser = given and (given.quick and not entry.quick and "of a higher tier"
      or given.partial and not entry.partial and "that is whole"
      or given.started < entry.started and "that is later")
    if lesser then
      warn("a stored %s does not count: the reproduction has a result %s", id, lesser)
      stock.studies[id] = nil
    end
    if about:find(id) then
      by_id[id], stock.elsewhere[id] = entry, true
    elseif not given then
      warn("%s is dropped: no case has that study any more", id)
    end
  end
  for id, study in pairs(stock.studies) do
    by_id[id] = util.merged(lists.entry(study), { departures = about.own and {} or nil })
  end
  return util.map(util.sorted_keys(by_id), function(id) return by_id[id] end)
end

---@param list Line[]
---@param id string
---@return Line?
local function line_of(list, id)
  return util.find(list, function(line) return line.id == id end)
end

---@param list FigureSet[]
---@param place { case: string, where: string }
---@return FigureSet?
local function set_at(list, place)
  return util.find(list, function(set)
    return set.case == place.case and set.where == place.where
  end)
end

---@param stock Stock
---@param about PageSubject
---@param earlier Record?
---@return Record
---@return table<FigureSet, table[]> the stored figures of each set that has no pictures yet
---@return string[] warnings
function merge.record(stock, about, earlier)
  earlier = earlier or { claims = {}, figures = {}, studies = {} }
  local undrawn, warnings = {}, {}
  local function warn(text, ...) warnings[#warnings + 1] = text:format(...) end
  local made = { claims = {}, figures = {}, cases = about.own and about.chapters or nil,
    studies = settle_studies(stock, about, earlier.studies, warn) }
  for _, chapter in ipairs(about.chapters) do
    for _, claim in ipairs(chapter.claims) do
      local fresh = lines.of(claim, chapter, about, stock)
      local line = standing(line_of(earlier.claims, fresh.id), fresh,
        subject.alternatives(chapter, claim), stock)
      table.insert(made.claims, util.merged(line, { where = fresh.where, claim = fresh.claim }))
    end
    for _, place in ipairs(figures.places(chapter)) do
      local function fresh(partial)
        local set, chosen = figures.choose(place, stock, partial)
        if set then undrawn[set] = chosen end
        return set
      end
      made.figures[#made.figures + 1] =
        standing(set_at(earlier.figures, place), fresh(), place.alternatives, stock) or fresh(true)
    end
  end
  for _, line in ipairs(earlier.claims) do
    local now = line_of(made.claims, line.id)
    if line.verdict ~= "not_run" and (not now or now.verdict == "not_run") then
      warn("the verdict on '%s' is dropped: %s", line.claim,
        now and "the results that count lack its checks" or "no claim has its id")
    end
  end
  for _, set in ipairs(earlier.figures) do
    if not set_at(made.figures, set) then
      warn("the figure '%s' of %s is dropped: no result that counts has it", set.where, set.case)
    end
  end
  return made, undrawn, warnings
end

return merge
