-- Results documents in a store. An entry is one command's document. Its outline and its studies'
-- records are packed whole, for the report; their numbers are also rows, which outlast pruning.
local checks = require "dropbench.checks"
local cost = require "dropbench.cost"
local digest = require "dropbench.digest"
local failure = require "dropbench.failure"
local number = require "dropbench.report.number"
local packing = require "dropbench.packing"
local parameters = require "dropbench.parameters"
local pins = require "dropbench.pins"
local provenance = require "dropbench.provenance"
local util = require "dropbench.util"

local entries = {}

local LONGEST_COMMAND_SECONDS = 30 * 86400

---@param db userdata
---@param sql string
---@param ... any
---@return integer id of the new row
local function insert(db, sql, ...)
  db:query(sql, ...)
  return db:query("SELECT last_insert_rowid() AS id")[1].id
end

---Names recur every night, so each is stored once.
---@param db userdata
---@param text string
---@return integer
local function text_id(db, text)
  local found = db:query("SELECT id FROM texts WHERE text = ?", text)[1]
  return found and found.id or insert(db, "INSERT INTO texts (text) VALUES (?)", text)
end

---@param value any from a document, which an earlier release or a user may have written
---@return string|number|nil
local function scalar(value)
  return (type(value) == "string" or type(value) == "number") and value or nil
end

---@param document table
---@return string
local function uid(document)
  return scalar(document.id) or digest.of(packing.pack_as_json {
    document.started, document.command, document.seconds, document.build, document.machine,
  })
end

---The document in which a study that ran has only its name.
---@param document table
---@return table
local function outline_of(document)
  return util.merged(document, { cases = util.map(document.cases, function(case)
    return util.merged(case, { studies = util.map(case.studies or {}, function(record)
      return record.not_run and record or { name = record.name, title = record.title,
        pending = true, not_run = "Its results could not be written to the store." }
    end) })
  end) })
end

---Makes or updates a document's entry, apart from its studies.
---@param db userdata
---@param document table
---@return integer id
function entries.put_outline(db, document)
  local build, machine, shard = document.build or {}, document.machine or {}, document.shard or {}
  local kind = scalar(document.kind) or document.tier and "verify" or "sweep"
  local found = db:query("SELECT id FROM entries WHERE uid = ?", uid(document))[1]
  local id = found and found.id or insert(db, [[INSERT INTO entries (uid, kind, command, tier,
    shard, shards, started, finished, commit_id, compiler, flags, host, cpu, threads)
    VALUES (?, ?, ?, ?, ?, ?, ?, 0, ?, ?, ?, ?, ?, ?)]], uid(document), kind,
    scalar(document.command), document.tier, scalar(shard.index), scalar(shard.count),
    scalar(document.started), scalar(build.commit), scalar(build.compiler), scalar(build.flags),
    scalar(machine.host), scalar(machine.cpu), scalar(machine.threads))
  local finished = not document.unfinished and (kind ~= "verify" or document.summary ~= nil)
  db:query("UPDATE entries SET seconds = ?, finished = ?, outline = ? WHERE id = ?",
    document.seconds, finished, { packing.pack_as_json(outline_of(document)) }, id)
  return id
end

---The record with a digest in place of each figure and of each run's errors and series. Those are
---most of its size, and are stored once however many nights repeat them.
---@param db userdata
---@param study integer
---@param record table
---@return table
local function without_parts(db, study, record)
  local function set_aside(part)
    local bytes = packing.pack_as_json(part)
    local name = packing.digest(bytes)
    if not db:query("SELECT 1 FROM parts WHERE digest = ?", name)[1] then
      db:query("INSERT INTO parts VALUES (?, ?)", name, { bytes })
    end
    db:query("INSERT OR IGNORE INTO study_parts VALUES (?, ?)", study, name)
    return name
  end
  return util.merged(record, {
    figures = record.figures and util.map(record.figures, set_aside),
    runs = record.runs and util.map(record.runs, function(run)
      local rest = util.merged(run)
      rest.errors, rest.series = nil, nil
      return { rest, set_aside { errors = run.errors, series = run.series } }
    end),
  })
end

---@param db userdata
---@param record table from without_parts
---@return table
local function with_parts(db, record)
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

---A check that is pinned takes its tolerance from the pin, and is stored as the check alone.
---@param db userdata
---@param study integer
---@param record table
local function put_quantities(db, study, record)
  local pinned, distinct = {}, util.numbering()
  for _, pin in ipairs(record.pins or {}) do pinned[pin.name] = pin end
  for i, check in ipairs(record.checks or {}) do
    local name, value = distinct(tostring(check.name)), number.read(check.value)
    local tolerance = value and (pinned[name] and pins.tolerance(pinned[name], value)
      or checks.resolution(value, number.read(check.round_off)))
    db:query("INSERT INTO checks VALUES (?, ?, ?, ?, ?, ?)", study, i, text_id(db, name),
      check.verdict, value, tolerance)
    pinned[name] = nil
  end
  for i, pin in ipairs(record.pins or {}) do
    local value = number.read(pin.value)
    if pinned[pin.name] and value then
      db:query("INSERT INTO measurements VALUES (?, ?, ?, ?, ?, ?)", study, i,
        text_id(db, pin.name), value,
        (pin.relative or pin.within) and pins.tolerance(pin, value) or checks.resolution(value),
        scalar(pin.speed))
    end
  end
end

---@param db userdata
---@param study integer
---@param runs table[]
local function put_runs(db, study, runs)
  local seconds, node_steps, core_seconds, model_seconds = 0, 0, 0, 0
  for i, run in ipairs(runs) do
    local p = type(run.parameters) == "table" and run.parameters or {}
    db:query("INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", study, i,
      text_id(db, parameters.text(p)), scalar(run.status), scalar(run.time), scalar(run.steps),
      scalar(run.dofs), scalar(run.threads), scalar(run.step_seconds), scalar(run.digest),
      run.reused == true)
    local timed = util.is_finite(run.step_seconds) and util.is_finite(run.steps)
      and util.is_finite(run.dofs) and util.is_finite(run.threads) and p.dim
    if timed and run.reused ~= true and not run.external then
      local work = 1.0 * run.steps * run.dofs
      seconds, node_steps = seconds + run.step_seconds, node_steps + work
      core_seconds = core_seconds + run.step_seconds * run.threads * (tonumber(run.ranks) or 1)
      model_seconds = model_seconds + work * cost.of_node_step(p)
    end
  end
  db:query([[UPDATE studies SET step_seconds = ?, node_steps = ?, core_seconds = ?,
    model_seconds = ? WHERE id = ?]], seconds, node_steps, core_seconds, model_seconds, study)
end

---@param record table
---@param document table
---@return string? the machine that ran a study, with the most threads that a run of it used
local function machine_of(record, document)
  local threads = util.filter(util.map(record.runs or {}, function(run)
    return run.threads or false
  end), util.is_finite)
  return provenance.machine_name(util.merged(record.machine or document.machine,
    { threads = threads[1] and util.max(threads) }))
end

---Adds a study's record to an entry, in place of one of the same name.
---@param db userdata
---@param id integer
---@param document table
---@param case_name string
---@param record table
function entries.put_study(db, id, document, case_name, record)
  db:query("DELETE FROM studies WHERE entry = ? AND case_name = ? AND name = ?", id, case_name,
    record.name)
  local study = insert(db, [[INSERT INTO studies (entry, case_name, name, tier, changed, merged,
    commit_id, machine, seconds) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)]], id, case_name, record.name,
    record.tier, pins.changed_defaults(record), record.merged == true,
    scalar(record.commit) or scalar((document.build or {}).commit),
    machine_of(record, document), record.seconds)
  db:query("UPDATE studies SET record = ? WHERE id = ?",
    { packing.pack_as_json(without_parts(db, study, record)) }, study)
  put_quantities(db, study, record)
  put_runs(db, study, record.runs or {})
end

---Adds a whole document. One that the store has already, and to its end, is left as it is.
---@param db userdata
---@param document table
---@return integer id
---@return boolean added
function entries.add(db, document)
  local found = db:query("SELECT id FROM entries WHERE uid = ? AND finished", uid(document))[1]
  if found then return found.id, false end
  for c, case in ipairs(document.cases) do
    case.name = case.name or "case-" .. c
    for s, record in ipairs(case.studies or {}) do
      record.name = tostring(record.name or "study-" .. s)
    end
  end
  local id = entries.put_outline(db, document)
  for _, case in ipairs(document.cases) do
    for _, record in ipairs(case.studies or {}) do
      if not record.not_run then entries.put_study(db, id, document, case.name, record) end
    end
  end
  return id, true
end

---@param db userdata
---@return table[] rows of `entries`, without the outline, oldest first
function entries.list(db)
  return db:query [[SELECT id, uid, kind, command, tier, shard, shards, started, seconds, finished,
    pruned, commit_id, compiler, flags, host, cpu, threads FROM entries ORDER BY started, id]]
end

---@param row table from entries.list
---@return boolean
function entries.has_report(row) return row.kind == "verify" or row.kind == "sweep" end

---@param db userdata
---@param id integer
---@return table
function entries.outline(db, id)
  return packing.unpack(db:query("SELECT outline FROM entries WHERE id = ?", id)[1].outline)
end

---@param db userdata
---@param id integer
---@param brief boolean? leave out runs and figures
---@return table document as the command wrote it to results.json
function entries.document(db, id, brief)
  if db:query("SELECT 1 FROM entries WHERE id = ? AND pruned", id)[1] then
    failure.input("entry %d has been pruned: its history remains, but not its report", id)
  end
  local document = entries.outline(db, id)
  for _, case in ipairs(document.cases) do
    for s, listed in ipairs(case.studies) do
      local found = db:query([[SELECT record FROM studies
        WHERE entry = ? AND case_name = ? AND name = ?]], id, case.name, listed.name)[1]
      if found then
        local record = packing.unpack(found.record)
        if brief then record.runs, record.figures = nil, nil end
        case.studies[s] = with_parts(db, record)
      end
    end
  end
  return document
end

---@param db userdata
---@param id integer
---@param document table of that entry
---@return boolean whether a study that it has ended is not in the store
function entries.lacks_studies(db, id, document)
  local ended = 0
  for _, case in ipairs(document.cases) do
    ended = ended + #util.filter(case.studies or {}, function(record) return not record.not_run end)
  end
  return #db:query("SELECT 1 FROM studies WHERE entry = ?", id) < ended
end

---The entry that a user names: by its number, as "last", or by the start of its commit.
---@param rows table[] from entries.list
---@param name string
---@return table row of a commit, the latest
function entries.find(rows, name)
  for _, row in ipairs(rows) do
    if tostring(row.id) == name then return row end
  end
  for i = #rows, 1, -1 do
    local commit = #name >= 4 and rows[i].commit_id or ""
    local same_commit = commit ~= "" and (commit:sub(1, #name) == name
      or name:find("^%x+$") and name:sub(1, #commit) == commit)
    if name == "last" or same_commit then return rows[i] end
  end
  return failure.input("the store has no entry '%s'; 'dropbench history' lists them", name)
end

---Drops the records of all but the latest finished entries of each kind, tier and shard. A recent
---entry that is not finished is spared: its command may be running.
---@param db userdata
---@param count integer how many keep theirs
---@return integer pruned entries
function entries.prune(db, count)
  local rows, seen, pruned = entries.list(db), {}, 0
  local recent = provenance.timestamp(os.time() - LONGEST_COMMAND_SECONDS)
  for i = #rows, 1, -1 do
    local row = rows[i]
    local group = table.concat({ row.kind, row.tier or "", row.shard or "" }, " ")
    local later, running = seen[group] or 0, row.finished == 0 and (row.started or "") > recent
    seen[group] = later + row.finished
    if later >= count and not running and row.pruned == 0 and entries.has_report(row) then
      db:query("DELETE FROM study_parts WHERE study IN (SELECT id FROM studies WHERE entry = ?)",
        row.id)
      db:query("UPDATE studies SET record = NULL WHERE entry = ?", row.id)
      db:query("UPDATE entries SET pruned = 1, outline = ? WHERE id = ?", { packing.pack(
        util.merged(entries.outline(db, row.id), { cases = {} })) }, row.id)
      pruned = pruned + 1
    end
  end
  db:query "DELETE FROM parts WHERE digest NOT IN (SELECT digest FROM study_parts)"
  return pruned
end

return entries
