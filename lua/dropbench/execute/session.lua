-- One command's studies, from choosing them to their TAP, results and report. `arguments` are those
-- of `verify`.
local case = require "dropbench.case"
local catalogue = require "dropbench.case.catalogue"
local checks = require "dropbench.study.checks"
local failure = require "dropbench.base.failure"
local jobs = require "dropbench.execute.jobs"
local junit = require "dropbench.report.junit"
local number = require "dropbench.base.number"
local options = require "dropbench.report.options"
local plan = require "dropbench.execute.plan"
local plan_table = require "dropbench.execute.plan_table"
local restart = require "dropbench.run.restart"
local results = require "dropbench.store.results"
local reuse = require "dropbench.execute.reuse"
local selection = require "dropbench.case.selection"
local store = require "dropbench.store"
local superseded = require "dropbench.store.superseded"
local transcript = require "dropbench.execute.transcript"
local util = require "dropbench.base.util"
local verification = require "dropbench.execute.verification"

local session = {}

---@param entries Selected[]
---@return Selected[]
local function to_run(entries)
  return util.filter(entries, function(entry) return not entry.not_run end)
end

---@class Subject what a command verifies
---@field kind string? of its entry in the store, which `baseline` and `history` then pass over
---@field title string of the report
---@field folder string the name of the default one
---@field load fun(): Case[], boolean the cases, and whether the user named them

---Rehearses the studies on scripts that are loaded for that alone.
---@param arguments table
---@param subject Subject
---@param shard table? gets the digest of the split
---@return PlannedStudy[]
local function planned_studies(arguments, subject, shard)
  local _ <close> = catalogue.apart()
  local cases, named = subject.load()
  local entries = selection.choose(cases, arguments.tier, arguments.study, named)
  local studies = util.map(to_run(entries), plan.of_study)
  if shard then shard.split = plan.split(studies, shard.count) end
  return studies
end

---@param entries Selected[]
---@param studies PlannedStudy[]
---@param shard table?
---@return Selected[] those that this command runs, the costliest first
local function share(entries, studies, shard)
  local by_id = {}
  for _, entry in ipairs(entries) do by_id[entry.id] = entry end
  return to_run(util.map(plan.by_cost(studies), function(planned)
    local entry = by_id[planned.id]
    if shard and planned.shard ~= shard.index then
      entry.shard = planned.shard
      entry.not_run = ("It belongs to shard %d of %d."):format(planned.shard, shard.count)
    end
    return entry
  end))
end

---@param arguments table
---@param subject Subject
---@param entries Selected[]
---@param shard table?
---@return Results in which every study stands as not run, unless an earlier result is kept
local function open_results(arguments, subject, entries, shard)
  local folder = options.folder(arguments.out, subject.folder)
  local kept = results.new(subject.title, arguments.command_line, folder)
  kept.document.kind, kept.document.tier, kept.document.shard = subject.kind, arguments.tier, shard
  if shard and #arguments.check > 0 then shard.checks = arguments.check end
  for _, entry in ipairs(entries) do
    kept:put(entry.case, util.merged(verification.heading(entry), {
      not_run = entry.not_run or "The command had not finished it when this was written.",
      pending = not entry.not_run or nil, shard = entry.shard,
    }))
  end
  kept.junit = arguments.junit
  local own_folder = arguments.out or shard and folder -- so that shards need no locks between nodes
  local history = store.for_command { store = arguments.store, out = own_folder }
  if arguments.merge and folder then kept:merge(history) end
  kept:attach(history)
  return kept
end

---@class Performance
---@field verifier Verifier
---@field keeper Keeper
---@field kept Results
---@field entries Selected[]
---@field costliest_first Selected[]? those to run, if they were planned
---@field jobs integer
---@field recorded boolean? it is known only at the end of a study whether that counts as run
---@field transcript Transcript
---@field finished fun(entry: Selected, record: table)

---@param with Performance
local function perform_in_turn(with)
  for _, entry in ipairs(to_run(with.entries)) do
    with.keeper:check_stop()
    local announce = not with.recorded and with.transcript:follow(entry) or nil
    with.finished(entry, with.verifier:perform(entry, with.keeper, announce))
  end
end

---@param with Performance
local function perform_side_by_side(with)
  jobs.run(with.costliest_first, with.jobs, {
    perform = function(entry) return with.verifier:perform(entry, with.keeper) end,
    finished = function(entry, record, trouble)
      with.finished(entry, record or verification.lost(entry, trouble))
    end,
    check_stop = function()
      with.keeper:check_stop()
      with.kept:save_if_due()
    end,
  })
end

---@param arguments table
---@return table? shard
---@return integer jobs
local function read_options(arguments)
  case.check_tier(arguments.tier)
  local count = jobs.count(arguments)
  return arguments.shard and plan.read_shard(arguments.shard), arguments.recorded and 1 or count
end

---@param arguments table
---@param subject Subject
---@return integer status
function session.print_plan(arguments, subject)
  local shard = read_options(arguments)
  plan_table.print(util.filter(planned_studies(arguments, subject, shard), function(planned)
    return not shard or planned.shard == shard.index
  end), shard, arguments)
  return 0
end

---All that comes before the first study, up to saving results that say so.
---@param arguments table
---@param subject Subject
---@return Performance without its `transcript` and `finished`
local function prepare(arguments, subject)
  local shard, count = read_options(arguments)
  local policy = restart.policy(arguments)
  local studies = (shard or count > 1) and planned_studies(arguments, subject, shard)
  local cases, named = subject.load()
  local entries = selection.choose(cases, arguments.tier, arguments.study, named)
  local costliest_first = studies and share(entries, studies, shard)
  local verifier = verification.new(cases, arguments)
  for _, entry in ipairs(to_run(entries)) do entry.not_run = verifier:obstacle(entry) end
  if shard then shard.baselines = verifier:baselines_text() end
  junit.prepare(arguments.junit)
  local kept = open_results(arguments, subject, entries, shard)
  kept.document.machine.jobs = count > 1 and count or nil
  local keeper = reuse.keeper(kept.store, arguments, policy)
  kept:save()
  return { verifier = verifier, keeper = keeper, kept = kept, entries = entries,
    costliest_first = costliest_first, jobs = count, recorded = arguments.recorded }
end

---@param arguments table
---@param subject Subject
---@return integer status
function session.perform(arguments, subject)
  local outputs = { folder = options.path(arguments.out, subject.folder), junit = arguments.junit }
  local with = superseded.guard(outputs, arguments.command_line, prepare, arguments, subject)
  local kept, shard = with.kept, with.kept.document.shard
  local made, found, all_completed = {}, {}, true
  with.transcript = transcript.start(with.entries, arguments.json)
  function with.finished(entry, record)
    with.transcript:add(entry, record)
    if record.not_run then return kept:leave_out(entry.case, record) end
    util.extend(made, record.checks)
    for _, check in ipairs(record.checks) do found[#found + 1] = { entry.id, check.name } end
    all_completed = all_completed and not record.error
    kept:keep(entry.case, record)
    kept:save_if_due()
  end
  local ok, trouble = failure.protect(with.jobs > 1 and perform_side_by_side or perform_in_turn,
    with)
  if ok and all_completed and not shard then
    ok, trouble = failure.protect(selection.require_checks, arguments.check, found)
    kept.document.missing = not ok and { tostring(trouble) .. "." } or nil
  end
  local counts = checks.tally(made)
  -- One of several shards may well have nothing to check; their report tells if none has.
  local vacuous = not checks.any_judged(counts) and not (shard and shard.count > 1)
  if ok then kept:conclude(vacuous) end
  kept:save()
  if not ok then
    with.transcript:abandon(trouble)
    error(trouble)
  end
  kept:warn()
  local others = results.tally(kept.document).fail - counts.fail
  if others > 0 then
    failure.warn("the studies that are kept from other commands have %s; see the report",
      number.count(others, "failed check"))
  end
  with.transcript:finish(kept, counts, vacuous)
  if arguments.json then options.print(kept:json { report = kept.page }) end
  local lost = arguments.store and kept.store.trouble
  return (lost or not all_completed) and 2 or (counts.fail > 0 or vacuous) and 1 or 0
end

return session
