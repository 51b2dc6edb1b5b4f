-- Each check, measurement and speed of a store, followed from entry to entry.
local baseline = require "dropbench.store.baseline"
local selection = require "dropbench.case.selection"
local util = require "dropbench.base.util"
local verification = require "dropbench.execute.verification"

local tracks = { SPEED = "stepping (ns a node and step)" }

local LEAST_TIMED = 0.2 -- seconds of stepping; a shorter time is mostly noise

---@class Point
---@field entry integer
---@field value number?
---@field tolerance number? a larger move from this value is a change
---@field verdict string?
---@field machine string? for a speed
---@field absent boolean? it stands for none, as the `to` of a change
---@field work number? node steps, for the speed of a study

---@class Track
---@field name string
---@field kind "check"|"measurement"|"speed"
---@field rate boolean? a speed of which more is better
---@field points Point[] in the order of the entries
---@field gone integer[]? the entries at which its study stopped making it

---@class Lineage the results of one study, in one tier and with one set of changed defaults
---@field id string "case/study"
---@field case string
---@field study string
---@field tier string?
---@field changed string?
---@field entries integer[]
---@field tracks Track[]
---@field package named table<string, Track>
---@field package missed table<Point, boolean> those after which a track is gone

---@param lineage Lineage
---@param heading table a track without its points
---@param point Point
local function add_point(lineage, heading, point)
  local key = heading.kind .. " " .. heading.name
  if not lineage.named[key] then
    heading.points, lineage.named[key] = {}, heading
    table.insert(lineage.tracks, heading)
  end
  table.insert(lineage.named[key].points, point)
end

---@param db userdata
---@param lineage Lineage
---@param study table its row
---@param wanted fun(name: string): boolean
local function add_study(db, lineage, study, wanted)
  table.insert(lineage.entries, study.entry)
  for _, row in ipairs(db:query([[SELECT text, verdict, value, tolerance FROM checks
    JOIN texts ON texts.id = name WHERE study = ? ORDER BY position]], study.id)) do
    if wanted(row.text) then
      add_point(lineage, { name = row.text, kind = "check" }, { entry = study.entry,
        value = row.value, tolerance = row.tolerance, verdict = row.verdict })
    end
  end
  for _, row in ipairs(db:query([[SELECT text, value, tolerance, speed FROM measurements
    JOIN texts ON texts.id = name WHERE study = ? ORDER BY position]], study.id)) do
    if wanted(row.text) then
      add_point(lineage, { name = row.text, kind = row.speed and "speed" or "measurement",
        rate = row.speed == "rate" or nil }, { entry = study.entry, value = row.value,
        tolerance = not row.speed and row.tolerance or nil, machine = row.speed and study.machine })
    end
  end
  if study.step_seconds >= LEAST_TIMED and study.node_steps > 0 and wanted(tracks.SPEED) then
    add_point(lineage, { name = tracks.SPEED, kind = "speed" }, { entry = study.entry,
      value = 1e9 * study.step_seconds / study.node_steps, work = study.node_steps,
      machine = study.machine })
  end
end

---Whether a study's rows are all that it has to say: a check that is not among them is gone.
---@param db userdata
---@param study table its row
---@return boolean
local function is_whole(db, study)
  local entry = db:query("SELECT kind, command FROM entries WHERE id = ?", study.entry)[1]
  local interrupted = db:query([[SELECT 1 FROM checks JOIN texts ON texts.id = name
    WHERE study = ? AND text = ?]], study.id, verification.COMPLETES)[1]
  return entry.kind == "verify" and not (entry.command or ""):find " '?%-%-check[ =]"
    and not interrupted
end

---A check that was skipped is not missed, nor is a speed, which reused runs lack, nor a baseline.
---@param lineage Lineage
---@param entry integer the latest that has been added
local function note_gone(lineage, entry)
  for _, track in ipairs(lineage.tracks) do
    local last = track.points[#track.points]
    if last.entry ~= entry and last.verdict ~= "skip" and track.kind ~= "speed"
      and not (lineage.missed[last] or baseline.is_own(track)) then
      lineage.missed[last] = true
      track.gone = util.extend(track.gone or {}, { entry })
    end
  end
end

---@class Filter
---@field cases string[] names; none for all
---@field study string[] patterns
---@field check string[] patterns
---@field across boolean? a study has one lineage, whatever its tier and defaults

---A study that `--merge` took over from an earlier entry counts there alone.
---@param db userdata
---@param ids integer[] of entries, in order
---@param filter Filter
---@return Lineage[]
function tracks.read(db, ids, filter)
  local lineages, known = {}, {}
  for _, entry in ipairs(ids) do
    for _, study in ipairs(db:query([[SELECT id, entry, case_name, name, tier, changed, machine,
      step_seconds, node_steps FROM studies WHERE entry = ? AND NOT merged
      ORDER BY case_name, name]], entry)) do
      local id = study.case_name .. "/" .. study.name
      if (#filter.cases == 0 or util.index_of(filter.cases, study.case_name))
        and selection.has_study(filter.study, id) then
        local key = filter.across and id
          or table.concat({ id, study.tier or "", study.changed or "" }, "\0")
        if not known[key] then
          known[key] = { id = id, case = study.case_name, study = study.name, tier = study.tier,
            changed = study.changed, entries = {}, tracks = {}, named = {}, missed = {} }
          lineages[#lineages + 1] = known[key]
        end
        local lineage = known[key]
        lineage.mixed = lineage.tier ~= study.tier or lineage.changed ~= study.changed or nil
        add_study(db, lineage, study, function(name)
          return selection.has_check(filter.check, id, name)
        end)
        if is_whole(db, study) then note_gone(lineage, entry) end
      end
    end
  end
  for _, lineage in ipairs(lineages) do lineage.named, lineage.missed = nil, nil end
  return lineages
end

---What a track is plotted with, going by its name. An error within its own tolerance is round-off.
---@param track Track
---@return "Errors"|"Orders"|"Speed"|"Other results"|nil
function tracks.family(track)
  if track.kind == "speed" then return "Speed" end
  local valued = util.filter(track.points, function(point) return point.value end)
  local last, name = valued[#valued], track.name:match("^.*: (.*)") or track.name
  if not last then return nil end
  return name:find("%f[%a_]orders?%f[^%a_=]") and "Orders"
    or name:find("error") and last.value > (last.tolerance or 0) and "Errors" or "Other results"
end

---@param track Track
---@param entry integer
---@return Point?
function tracks.point(track, entry)
  return util.find(track.points, function(point) return point.entry == entry end)
end

---@param lineage Lineage
---@return string its study, with what sets it apart from others of that name
function tracks.title(lineage)
  local remarks = { lineage.tier }
  remarks[#remarks + 1] = lineage.changed
  return lineage.id .. (#remarks > 0 and (" (%s)"):format(table.concat(remarks, "; ")) or "")
end

return tracks
