-- The history as a results document, for the report to draw: what changed, and each study's errors,
-- orders and speed against the commit.
local document = require "dropbench.report.document"
local number = require "dropbench.base.number"
local tables = require "dropbench.history.tables"
local tracks = require "dropbench.history.tracks"
local util = require "dropbench.base.util"

local page = {}

local MOST_CURVES, MOST_TICKS, MOST_ROWS = 8, 5, 10
local LONGEST_LABEL = 58
local Y_LABELS = { Errors = "error", Orders = "order" }

---Entries stand at equal distances, and some are named.
---@param lineage Lineage
---@param entry_of table<integer, table>
---@return table axis
---@return table<integer, integer> position by entry
local function commit_axis(lineage, entry_of)
  local count, position, marks = #lineage.entries, {}, {}
  local stride = math.ceil(count / MOST_TICKS)
  for i, id in ipairs(lineage.entries) do
    position[id] = i
    marks[#marks + 1] = (count - i) % stride == 0
      and { at = i, label = ("%d: %s"):format(id, (entry_of[id].commit_id or ""):sub(1, 7)) } or nil
  end
  local margin = 0.08 * math.max(count - 1, 1)
  local range = { 1 - margin, count + margin }
  return { label = "entry: commit", marks = marks, range = range }, position
end

---Names differ at either end, so a long one loses its middle.
---@param name string
---@return string
local function shortened(name)
  if (utf8.len(name) or 0) <= LONGEST_LABEL then return name end
  return name:sub(1, utf8.offset(name, 20) - 1) .. "…" .. name:sub(utf8.offset(name, -38))
end

---@param label string
---@param points Point[]
---@param position table<integer, integer>
---@param scale (fun(value: number): number)?
---@return table series
local function curve(label, points, position, scale)
  return { label = shortened(label), style = "linespoints",
    x = util.map(points, function(point) return position[point.entry] end),
    y = util.map(points, function(point)
      return not point.value and 0 / 0 or scale and scale(point.value) or point.value
    end) }
end

---@param list Track[]
---@return Track[] a few, those that changed first, and then some from all over the list
---@return string? caption
local function a_few(list)
  local chosen = util.filter(list, function(track) return #track.changes > 0 end)
  local steady = util.filter(list, function(track) return #track.changes == 0 end)
  local room = math.min(MOST_CURVES - #chosen, #steady)
  for i = 1, room do chosen[#chosen + 1] = steady[math.ceil(i * #steady / room)] end
  return table.move(chosen, 1, math.min(#chosen, MOST_CURVES), 1, {}), #list > MOST_CURVES
    and ("%d of %d, those that changed first; --check selects others."):format(MOST_CURVES, #list)
    or nil
end

---A range in which a move within a tolerance looks as small as it is.
---@param list Track[]
---@return number[]?
local function range_of(list)
  local ends = {}
  for _, track in ipairs(list) do
    for _, point in ipairs(track.points) do
      local margin = 2 * (point.tolerance or 0.3 * (point.value or 0))
      if util.is_finite(point.value) then
        util.extend(ends, { point.value - margin, point.value + margin })
      end
    end
  end
  local low, high = util.min(ends), util.max(ends)
  return low < high and { low, high } or nil
end

---One curve for each of the latest machines: timings on two of them say nothing of the code.
---@param track Track
---@param position table<integer, integer>
---@param named boolean whether the curves need the track's name
---@return table[] series
local function speed_curves(track, position, named)
  local on, machines = {}, {}
  for i = #track.points, 1, -1 do
    local machine = (track.points[i].machine or "unknown machine"):gsub(" %(.*%)", "")
    machines[#machines + 1] = not on[machine] and #machines < MOST_CURVES and machine or nil
    on[machine] = util.extend({ track.points[i] }, on[machine] or {})
  end
  return util.map(machines, function(machine)
    return curve(not named and machine or #machines > 1 and track.name .. ", " .. machine
      or track.name, on[machine], position)
  end)
end

---@param lineage Lineage
---@param position table<integer, integer>
---@return table[] series of the values that changed, against their first
local function drift_curves(lineage, position)
  local moved = util.filter(lineage.tracks, function(track)
    return track.kind ~= "speed" and #track.changes > #(track.gone or {})
      and (track.points[1].value or 0) ~= 0
  end)
  return util.map(a_few(moved), function(track)
    local first = track.points[1].value
    return curve(track.name, track.points, position, function(value)
      return 100 * (value - first) / math.abs(first)
    end)
  end)
end

---@param lineage Lineage
---@param entry_of table<integer, table>
---@param selected boolean whether the user chose the tracks, and so wants to see them all
---@return table[] figures
local function figures_of(lineage, entry_of, selected)
  local x, position = commit_axis(lineage, entry_of)
  local figures = {}
  local function add(title, y, series, caption)
    figures[#figures + 1] = #series > 0 and { kind = "lines", id = lineage.study .. "-" .. title,
      title = title, caption = caption, x = x, y = y, series = series } or nil
  end
  add("Changes", { label = "change since the first entry (%)" }, drift_curves(lineage, position))
  for _, family in ipairs { "Errors", "Orders", "Other results", "Speed" } do
    local shown, caption = a_few(util.filter(lineage.tracks, function(track)
      return tracks.family(track) == family
    end))
    local series, own = {}, #shown == 1 and shown[1].name == tracks.SPEED
    for _, track in ipairs(shown) do
      util.extend(series, family == "Speed" and speed_curves(track, position, not own)
        or { curve(track.name, track.points, position) })
    end
    if family ~= "Other results" or selected or #figures == 0 then
      local log = family == "Errors" or family == "Speed" and not own
      add(family, { label = own and tracks.SPEED or Y_LABELS[family] or "value", log = log,
        range = not log and range_of(shown) or nil }, series, caption)
    end
  end
  return figures
end

---@param history table as `history --json` has it
---@param heading table from provenance.heading
---@param selected boolean whether the user chose the tracks
---@return table document
function page.document(history, heading, selected)
  local entry_of, case_of = {}, {}
  for _, entry in ipairs(history.entries) do entry_of[entry.id] = entry end
  local overview = tables.changes_by_entry(history.changes, history.entries, MOST_ROWS)
  overview[#overview + 1] = #history.slowdowns > 0 and tables.speeds("Slowdowns", history.slowdowns)
    or nil
  overview[#overview + 1] = tables.entries(history.entries)
  local cases = { { name = "history", title = "Overview",
    studies = { { title = "What changed, and when", tables = overview } } } }
  for _, lineage in ipairs(history.studies) do
    local figures = figures_of(lineage, entry_of, selected)
    if #figures > 0 then
      if not case_of[lineage.case] then
        case_of[lineage.case] = { name = lineage.case, studies = {} }
        cases[#cases + 1] = case_of[lineage.case]
      end
      table.insert(case_of[lineage.case].studies,
        { title = tracks.title(lineage), figures = figures })
    end
  end
  return util.merged(heading, {
    format = document.FORMAT, version = document.VERSION, cases = cases,
    headline = ("%s and %s in %s"):format(number.count(#history.changes, "change"),
      number.count(#history.slowdowns, "slowdown"),
      number.count(#history.entries, "entry", "entries")),
  })
end

return page
