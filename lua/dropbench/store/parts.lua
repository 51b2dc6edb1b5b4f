-- The figures of a study, and each run's errors and series. They are most of its record, and are
-- stored once however many nights repeat them.
local packing = require "dropbench.base.packing"
local util = require "dropbench.base.util"

local parts = {}

---The record with a digest in place of each part.
---@param db userdata
---@param study integer
---@param record table
---@return table
function parts.set_aside(db, study, record)
  local function put(part)
    local bytes = packing.pack_as_json(part)
    local name = packing.digest(bytes)
    if not db:query("SELECT 1 FROM parts WHERE digest = ?", name)[1] then
      db:query("INSERT INTO parts VALUES (?, ?)", name, { bytes })
    end
    db:query("INSERT OR IGNORE INTO study_parts VALUES (?, ?)", study, name)
    return name
  end
  return util.merged(record, {
    figures = record.figures and util.map(record.figures, put),
    runs = record.runs and util.map(record.runs, function(run)
      local rest = util.merged(run)
      rest.errors, rest.series = nil, nil
      return { rest, put { errors = run.errors, series = run.series } }
    end),
  })
end

---@param db userdata
---@param record table from parts.set_aside
---@return table
function parts.restore(db, record)
  local function fetch(name)
    local found = db:query("SELECT bytes FROM parts WHERE digest = ?", name)[1]
    return packing.unpack(found and found.bytes)
  end
  record.figures = record.figures and util.map(record.figures, fetch)
  record.runs = record.runs and util.map(record.runs, function(run)
    return util.merged(run[1], fetch(run[2]))
  end)
  return record
end

return parts
