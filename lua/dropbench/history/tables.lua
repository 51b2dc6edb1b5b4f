-- The tables of `history`, for the terminal and the page alike.
local listing = require("dropbench.report.tables").new
local number = require "dropbench.base.number"
local tracks = require "dropbench.history.tracks"
local util = require "dropbench.base.util"

local tables = {}

---@param id string
---@param title string
---@param labels string[]
---@param rows any[][]
---@return ReportTable
local function new(id, title, labels, rows)
  return util.merged(listing(labels, rows), { id = id, title = title })
end

---@param entry table a row of the store
---@return string
local function moment(entry)
  return (tostring(entry.started or ""):gsub("^([%d-]+)T(%d+:%d+).*", "%1 %2"))
end

---@param entry table
---@return string such as "entry 3 (commit 6f9b0c15b87d, 2026-01-02 03:00)"
function tables.entry_name(entry)
  return ("entry %d (commit %s, %s)"):format(entry.id, entry.commit_id or "unknown", moment(entry))
end

---@param entries table[] rows of the store, with their `passed` and `failed`
---@return ReportTable
function tables.entries(entries)
  return new("entries", "Entries", { "entry", "started (UTC)", "commit", "command", "passed",
    "failed", "time", "machine", "" }, util.map(entries, function(entry)
    local words, remarks = { entry.kind, entry.tier }, {}
    words[#words + 1] = entry.shard and ("%s/%s"):format(entry.shard, entry.shards)
    remarks[#remarks + 1] = entry.finished == 0 and "unfinished" or nil
    remarks[#remarks + 1] = entry.pruned == 1 and "pruned" or nil
    local verified = entry.kind == "verify"
    return { entry.id, moment(entry), entry.commit_id or "", table.concat(words, " "),
      verified and entry.passed or "", verified and entry.failed or "",
      entry.seconds and number.duration(entry.seconds) or "", entry.host or "",
      table.concat(remarks, ", ") }
  end))
end

---@param point Point?
---@return string
local function shown(point)
  if not point or point.absent then return "absent" end
  local words = { point.value and number.format(point.value) }
  words[#words + 1] = point.verdict
  return #words > 0 and table.concat(words, " ") or "no value"
end

---@param item Change
---@return string
local function moved(item)
  local from, to = (item.from or {}).value, (item.to or {}).value
  return util.is_finite(from) and util.is_finite(to) and number.change(from, to) or ""
end

---Changes of verdict come first, then the largest.
---@param list Change[]
---@return Change[]
local function by_weight(list)
  local sorted, weight, place = util.merged(list), {}, {}
  for i, item in ipairs(list) do
    local from, to = item.from or {}, item.to or {}
    local share = 1e4 * math.abs((to.value or 0) / (from.value or 0) - 1) + 0.5
    weight[item] = from.verdict ~= to.verdict and math.huge or share < 1e300 and share // 1
      or 1e300
    place[item] = i
  end
  table.sort(sorted, function(a, b)
    return weight[a] > weight[b] or weight[a] == weight[b] and place[a] < place[b]
  end)
  return sorted
end

---@param title string
---@param list Change[]
---@param most number rows of one study
---@return ReportTable
function tables.changes(title, list, most)
  local rows = {}
  for _, group in ipairs(util.grouped(list, function(item) return item.study end)) do
    for i, item in ipairs(by_weight(group)) do
      if i > most then
        rows[#rows + 1] = { "", "", "", "", ("and %d more"):format(#group - most) }
        break
      end
      rows[#rows + 1] = { i == 1 and item.study or "", shown(item.from), shown(item.to),
        moved(item), item.name }
    end
  end
  return new("changes", title, { "study", "was", "is", "change", "check or quantity" }, rows)
end

---A table for each entry at which something changed.
---@param list Change[]
---@param entries table[]
---@param most number rows of one study
---@return ReportTable[]
function tables.changes_by_entry(list, entries, most)
  local made = {}
  for _, entry in ipairs(entries) do
    local here = util.filter(list, function(item) return item.entry == entry.id end)
    if #here > 0 then
      local before = table.remove(util.filter(entries, function(earlier)
        return util.any(here, function(item) return item.previous == earlier.id end)
      end))
      made[#made + 1] = util.merged(tables.changes(("First changed at %s, after %s"):format(
        tables.entry_name(entry), tables.entry_name(before)), here, most),
        { id = "changes-" .. entry.id })
    end
  end
  return made
end

---@param title string
---@param list Change[] of speeds
---@return ReportTable
function tables.speeds(title, list)
  return new("speeds", title, { "entry", "commit", "study", "was", "is", "time", "quantity" },
    util.map(list, function(item)
      return { item.entry, item.commit or "", item.study, ("%.4g"):format(item.from.value or 0 / 0),
        ("%.4g"):format(item.to.value or 0 / 0), not item.slower and "not comparable"
          or ("%+.0f%%%s"):format(100 * item.slower, item.slowdown and ", a slowdown" or ""),
        item.name }
    end))
end

---@param lineage Lineage
---@param track Track
---@param entry_of table<integer, table>
---@return ReportTable its value at each entry
function tables.track(lineage, track, entry_of)
  local marks = {}
  for _, item in ipairs(track.changes) do
    marks[item.entry] = item.slower and "slower" or "changed"
  end
  local rows = {}
  for _, entry in ipairs(lineage.entries) do
    local point, commit = tracks.point(track, entry), entry_of[entry].commit_id or ""
    if point then
      rows[#rows + 1] = { entry, commit, point.value or "", point.verdict or point.machine or "",
        marks[entry] or "" }
    elseif marks[entry] then
      rows[#rows + 1] = { entry, commit, "", "absent", marks[entry] }
    end
  end
  return new("track", tracks.title(lineage) .. ": " .. track.name,
    { "entry", "commit", "value", "verdict", "" }, rows)
end

---An error, an order and a speed of a study at each entry: the last of each, since studies tend to
---go from coarse meshes to fine ones.
---@param lineage Lineage
---@param entry_of table<integer, table>
---@return ReportTable?
function tables.study(lineage, entry_of)
  local last, chosen = {}, {}
  for _, track in ipairs(lineage.tracks) do
    local family = tracks.family(track) or ""
    local plain = not track.name:find("error of") or track.name:find("L2 error of alpha1$")
    last[family] = (plain or not last[family]) and track or last[family]
  end
  for _, family in ipairs { "Errors", "Orders", "Speed" } do chosen[#chosen + 1] = last[family] end
  chosen[1] = chosen[1] or last["Other results"]
  local labels = util.map(chosen, function(track) return track.name end)
  return chosen[1] and new("study", tracks.title(lineage),
    util.extend({ "entry", "commit" }, labels), util.map(lineage.entries, function(entry)
      local row = { entry, entry_of[entry].commit_id or "" }
      return util.extend(row, util.map(chosen, function(track)
        return (tracks.point(track, entry) or {}).value or ""
      end))
    end))
end

return tables
