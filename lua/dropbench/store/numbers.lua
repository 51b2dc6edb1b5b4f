-- A study's checks, pinned quantities and runs as rows, which SQL can read and pruning spares.
local checks = require "dropbench.study.checks"
local cost = require "dropbench.run.cost"
local number = require "dropbench.base.number"
local parameters = require "dropbench.problem.parameters"
local pins = require "dropbench.study.pins"
local sql = require "dropbench.store.sql"
local util = require "dropbench.base.util"

local numbers = {}

local insert, scalar = sql.insert, sql.scalar

---Names recur every night, so each is stored once.
---@param db userdata
---@param text string
---@return integer
local function text_id(db, text)
  local found = db:query("SELECT id FROM texts WHERE text = ?", text)[1]
  return found and found.id or insert(db, "INSERT INTO texts (text) VALUES (?)", text)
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

---@param db userdata
---@param study integer
---@param record table
function numbers.put(db, study, record)
  put_quantities(db, study, record)
  put_runs(db, study, record.runs or {})
end

return numbers
