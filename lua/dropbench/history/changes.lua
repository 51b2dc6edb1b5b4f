-- Where a track changes: a verdict, a value beyond its tolerance, its end, or a speed on one
-- machine.
local tracks = require "dropbench.history.tracks"
local util = require "dropbench.base.util"

local changes = {}

local RECENT = 5 -- timings whose median a new one is held against
local SAME_WORK = 0.1 -- a study that reused some of its runs has timed another mixture

---@class Change
---@field study string
---@field name string
---@field kind "check"|"measurement"|"speed"
---@field entry integer the first that has the new result
---@field previous integer? the last that has the old one
---@field from Point?
---@field to Point?

---@param from Point
---@param to Point
---@return boolean
local function differ(from, to)
  if from.verdict ~= to.verdict or (from.value == nil) ~= (to.value == nil) then return true end
  return from.value ~= to.value and (math.abs(from.value) == math.huge
    or math.abs(to.value - from.value) > (from.tolerance or 0))
end

---@param lineage Lineage
---@param track Track
---@param from Point?
---@param to Point?
---@return Change
local function change(lineage, track, from, to)
  return { study = tracks.title(lineage), name = track.name, kind = track.kind, from = from,
    to = to, entry = to and to.entry, previous = from and from.entry }
end

---@param lineage Lineage
---@param track Track
---@param entry integer
---@return Point
local function last_before(lineage, track, entry)
  local place = util.index_of(lineage.entries, entry)
  local earlier = util.filter(track.points, function(point)
    return util.index_of(lineage.entries, point.entry) < place
  end)
  return earlier[#earlier]
end

---Each point is held against that of the last change, so that a slow drift shows too. A check that
---appears later than its study is a change if it fails, and one that disappears always.
---@param lineage Lineage
---@param track Track
---@return Change[]
local function of_result(lineage, track)
  local found, anchor = {}, track.points[1]
  if anchor.verdict == "fail" and anchor.entry ~= lineage.entries[1] then
    found[1] = change(lineage, track, nil, anchor)
    found[1].previous = lineage.entries[util.index_of(lineage.entries, anchor.entry) - 1]
  end
  for i, point in ipairs(track.points) do
    if differ(anchor, point) then
      found[#found + 1] = util.merged(change(lineage, track, anchor, point),
        { previous = track.points[i - 1].entry })
      anchor = point
    end
  end
  for _, entry in ipairs(track.gone or {}) do
    found[#found + 1] = change(lineage, track, last_before(lineage, track, entry),
      { entry = entry, absent = true })
  end
  return found
end

---@param a Point
---@param b Point
---@return boolean whether two timings are of the same work on the same machine
local function comparable(a, b)
  return a.machine ~= nil and a.machine == b.machine and a.value ~= nil and b.value ~= nil
    and math.abs((a.work or 1) / (b.work or 1) - 1) <= SAME_WORK
end

---@param track Track
---@param from number
---@param to number
---@return number how many times as long the same work takes
local function time_ratio(track, from, to) return track.rate and from / to or to / from end

---A slowdown is named once: the timings after it are held against it.
---@param lineage Lineage
---@param track Track
---@param allowed number share by which a time may grow
---@return Change[] each with its `slower`, a share
local function of_speed(lineage, track, allowed)
  local found, flagged = {}, {}
  for i, point in ipairs(track.points) do
    local recent, previous = {}, nil
    for j = i - 1, 1, -1 do
      if comparable(track.points[j], point) then
        recent[#recent + 1], previous = track.points[j].value, previous or track.points[j].entry
        if #recent == RECENT or flagged[j] then break end
      end
    end
    table.sort(recent)
    local median = #recent > 0 and (recent[(#recent + 1) // 2] + recent[#recent // 2 + 1]) / 2
    local slower = median and time_ratio(track, median, point.value) - 1
    if slower and slower > allowed then
      flagged[i] = true
      found[#found + 1] = util.merged(change(lineage, track, { value = median }, point),
        { previous = previous, slower = slower })
    end
  end
  return found
end

---@param lineages Lineage[]
---@param allowed number share by which a time may grow
---@return Change[] results each track also gets its own, as `changes`
---@return Change[] slowdowns
function changes.all(lineages, allowed)
  local results, slowdowns = {}, {}
  for _, lineage in ipairs(lineages) do
    for _, track in ipairs(lineage.tracks) do
      local speed = track.kind == "speed"
      track.changes = speed and of_speed(lineage, track, allowed) or of_result(lineage, track)
      util.extend(speed and slowdowns or results, track.changes)
    end
  end
  return results, slowdowns
end

---All that differs between two entries, in the studies that both have.
---@param lineages Lineage[] read across tiers and defaults
---@param a integer
---@param b integer
---@param allowed number share by which a time may grow
---@return { differences: Change[], speeds: Change[], same: integer, remarks: string[] }
function changes.between(lineages, a, b, allowed)
  local found = { differences = {}, speeds = {}, same = 0, remarks = {} }
  for _, lineage in ipairs(lineages) do
    local both = #lineage.entries == 2
    found.remarks[#found.remarks + 1] = not both
      and ("Only entry %d has %s."):format(lineage.entries[1], lineage.id)
      or lineage.mixed and ("%s ran in another tier or with other parameters."):format(lineage.id)
      or nil
    for _, track in ipairs(both and lineage.tracks or {}) do
      local from, to = tracks.point(track, a), tracks.point(track, b)
      local item = util.merged(change(lineage, track, from, to), { study = lineage.id })
      if track.kind ~= "speed" then
        local same = from and to and not differ(from, to)
        found.same = found.same + (same and 1 or 0)
        found.differences[#found.differences + 1] = not same and item or nil
      elseif from and to then
        item.slower = comparable(from, to) and time_ratio(track, from.value, to.value) - 1 or nil
        item.slowdown = item.slower ~= nil and item.slower > allowed
        table.insert(found.speeds, item)
      end
    end
  end
  return found
end

return changes
