-- The output of `verify --plan`.
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local number = require "dropbench.base.number"
local options = require "dropbench.report.options"
local provenance = require "dropbench.run.provenance"
local store = require "dropbench.store"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local plan_table = {}

local LEAST_EVIDENCE = 10 -- seconds of stepping

---How much longer than the model this machine's latest runs took, if its store has enough of them.
---@param arguments table
---@return number?
local function local_factor(arguments)
  local path, machine = store.path_for(arguments), provenance.machine()
  if not files.is_file(path) then return nil end
  local sums = store.existing(path):read(function(db)
    return db:query([[SELECT total(core_seconds) AS took, total(model_seconds) AS expected
      FROM (SELECT core_seconds, model_seconds FROM studies JOIN entries ON entries.id = entry
            WHERE host = ? AND cpu = ? AND model_seconds > 1 ORDER BY studies.id DESC LIMIT 30)]],
      machine.host, machine.cpu)[1]
  end)
  return sums.expected >= LEAST_EVIDENCE and sums.took / sums.expected or nil
end

---@param bytes number?
---@return string
local function size_text(bytes) return (bytes or 0) > 0 and util.size_text(bytes) or "" end

---@param seconds number?
---@return string
local function time_text(seconds)
  if not seconds then return "unknown" end
  return seconds < 1e9 and number.duration(seconds) or "decades"
end

---@param planned PlannedStudy
local function print_runs(planned)
  options.print(util.one_line(planned.id))
  local rows = util.map(planned.runs, function(run)
    return { run.conditional and "?" or "", time_text(run.seconds), size_text(run.bytes),
      run.dofs or "", run.steps and ("%.0f"):format(run.steps) + 0 or "", run.label }
  end)
  if #rows > 0 then
    options.print_table({ " ", "time", "memory", "nodes", "steps", "run" }, rows)
  end
  if planned.incomplete then
    options.print("+  ", util.one_line(planned.incomplete))
  end
  options.print(#rows == 0 and "   no runs\n" or "")
end

---@param document table
local function print_text(document)
  local rows, memory = {}, system.machine().memory_bytes
  for i, planned in ipairs(document.studies) do
    print_runs(planned)
    rows[i] = { planned.id, #planned.runs .. (planned.incomplete and "+" or ""),
      time_text(planned.seconds), size_text(planned.bytes),
      planned.bytes > memory and "more memory than this machine has" or "" }
  end
  options.print_table({ "study", "runs", "time", "memory", "" }, rows)
  options.print(("\nIn all %s on one core, and at most %s for a run. Nothing was run."):format(
    time_text(document.seconds), document.bytes > 0 and size_text(document.bytes) or "0 MB"))
  options.print(document.factor
    and ("Times are the cost model's × %.2f, from this machine's runs."):format(document.factor)
    or "Times are for a Zen 5 core with AVX-512: the store has too few runs of this machine.")
  options.print([[
They assume that each run keeps its first time step, reaches its end and is not reused.
?  The study asks for this run after looking at results, which may change or cancel it.
+  The study could be followed only so far, and may make more runs than are listed.]])
end

---@param studies PlannedStudy[]
---@param shard table?
---@param arguments table
function plan_table.print(studies, shard, arguments)
  local document = { format = "dropbench-plan", version = 1, tier = arguments.tier, shard = shard,
    factor = local_factor(arguments), seconds = 0, bytes = 0 }
  local function scaled(item)
    return util.merged(item, { seconds = item.seconds and item.seconds * (document.factor or 1) })
  end
  document.studies = util.map(studies, function(planned)
    planned = util.merged(scaled(planned), { runs = util.map(planned.runs, scaled) })
    document.seconds = document.seconds + planned.seconds
    document.bytes = math.max(document.bytes, planned.bytes)
    return planned
  end)
  if arguments.json then return options.print(json.encode(document)) end
  print_text(document)
end

return plan_table
