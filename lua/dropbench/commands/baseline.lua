-- dropbench baseline: how stored results differ from the baselines; with --update, pins them.
local baseline = require "dropbench.store.baseline"
local case = require "dropbench.case"
local catalogue = require "dropbench.case.catalogue"
local entries = require "dropbench.store.entries"
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local freshness = require "dropbench.study.freshness"
local json = require "dropbench.base.json"
local number = require "dropbench.base.number"
local options = require "dropbench.report.options"
local pins = require "dropbench.study.pins"
local selection = require "dropbench.case.selection"
local store = require "dropbench.store"
local util = require "dropbench.base.util"

local command = {
  name = "baseline", summary = "Compare stored results with the baselines, or pin them.",
}

local SHOWN_NEW = 3 -- of a study's quantities that have no baseline, unless --all

---@param parser table
function command.configure(parser)
  parser:argument("CASE", "Names or scripts; by default the cases of the store's latest verify.")
    :argname("CASE"):target("cases"):args("*")
  parser:option("--tier", "That of the store's latest verify by default."):argname("TIER")
  parser:option("--study", "Only the studies named STUDY or CASE/STUDY, as for verify.")
    :argname("PATTERN"):count("*")
  parser:flag("--update", "Write the stored values to the baselines. Nothing is run.")
  parser:flag("--all", "List every quantity, and not only those that differ.")
  baseline.add_option(parser)
  options.add_out(parser, "The folder that verify was given, whose store is read.")
  store.add_option(parser)
  options.add_json(parser)
end

---@class Candidate the latest stored result of a study
---@field case table
---@field record table
---@field entry integer

---@param db userdata
---@param arguments table
---@return table[] rows the entries of verify in the wanted tier, the latest first
---@return string tier
local function verifications(db, arguments)
  local rows, tier = {}, arguments.tier
  local all = entries.list(db)
  for i = #all, 1, -1 do
    if all[i].kind == "verify" and all[i].pruned == 0 then
      tier = tier or all[i].tier
      rows[#rows + 1] = all[i].tier == tier and all[i] or nil
    end
  end
  if #rows == 0 then
    failure.input("the store has no results of 'dropbench verify%s'; run that first",
      tier and " --tier " .. tier or "")
  end
  return rows, tier
end

---Each study's latest result, for the cases that are named, or else were verified last. Only a
---case's latest entry says which studies it has.
---@param db userdata
---@param rows table[]
---@param arguments table
---@return Candidate[]
local function candidates(db, rows, arguments)
  local wanted, latest, found, open = {}, {}, {}, {}
  for _, word in ipairs(arguments.cases) do wanted[catalogue.name_of(word)] = word end
  for i, row in ipairs(rows) do
    local document = entries.document(db, row.id, true)
    for _, owner in ipairs(document.cases) do
      local word = wanted[owner.name]
      if not latest[owner.name] and (word or i == 1 and #arguments.cases == 0) then
        latest[owner.name] = owner
        for _, record in ipairs(owner.studies) do
          local id = owner.name .. "/" .. record.name
          open[id] = record.tier == row.tier and selection.has_study(arguments.study, id) or nil
        end
      end
      for _, record in ipairs(owner.studies) do
        local id = owner.name .. "/" .. record.name
        if open[id] and not record.not_run and owner.script == latest[owner.name].script then
          found[#found + 1] = { case = latest[owner.name], record = record, entry = row.id }
          open[id] = nil
        end
      end
    end
    if not next(open) and #util.sorted_keys(latest) >= #util.sorted_keys(wanted) then break end
  end
  for name, word in pairs(wanted) do
    if not latest[name] then
      failure.input("the store has no results of '%s' in the %s tier", word, rows[1].tier)
    end
    -- The store may have been made elsewhere: a script that is named says where it is now.
    if word:find("%.lua$") and files.is_file(word) then
      latest[name].script, latest[name].shipped = files.absolute(word), nil
    end
  end
  if next(open) then
    failure.warn("the store has no result of %s", table.concat(util.sorted_keys(open), ", "))
  end
  return found
end

---@param record table
---@param owner table its case, as the latest entry has it
---@return string? why it cannot be compared with a baseline
local function incomparable(record, owner)
  local changed = pins.changed_defaults(record)
  return changed and ("its latest result is with changed defaults (%s)"):format(changed)
    or record.error and "it ended in an error" or not record.pins and "it was stored without pins"
    or freshness.other_script(record, owner) and "its script has changed since it ran" or nil
end

---@param record table
---@return string? why it cannot become a baseline
local function unfit(record)
  for _, check in ipairs(record.checks) do
    if check.verdict == "fail" and not baseline.is_own(check) then
      return ("it fails the check '%s'"):format(check.name)
    end
  end
  return record.unselected and "--check left out some of its checks"
end

---@param candidate Candidate
---@param pinned Baseline gets the new values, if they are to be written
---@param arguments table
---@return table? what to tell of it; nil if it has nothing to pin
local function examine(candidate, pinned, arguments)
  local record = candidate.record
  local outcome = { id = candidate.case.name .. "/" .. record.name, entry = candidate.entry,
    commit = record.commit, file = pinned.path, differences = {},
    refused = incomparable(record, candidate.case) }
  if outcome.refused then return outcome end
  local earlier = pinned.studies[record.name] or { values = {} }
  local list, counts = baseline.compare(record.pins,
    util.merged(record.recorded_pins, earlier.values))
  if #list == 0 then return nil end
  outcome.counts, outcome.refused = counts, arguments.update and unfit(record) or nil
  for _, item in ipairs(list) do
    if arguments.all or item.state ~= "agrees" then
      table.insert(outcome.differences, { name = item.name, state = item.state, value = item.value,
        pinned = item.pinned, allowed = item.pin and pins.tolerance_text(item.pin) })
    end
  end
  outcome.largest_share = list[1].share
  if arguments.update and not outcome.refused then
    pinned.studies[record.name] = #record.pins > 0 and baseline.of_study(record) or nil
    outcome.updated = true
  end
  return outcome
end

---The chosen studies of a baseline that its case no longer has in this tier.
---@param candidate Candidate any of the case
---@param pinned Baseline
---@param arguments table
---@param drop boolean
---@return table[] what to tell of each
local function examine_orphans(candidate, pinned, arguments, drop)
  local owner, names, outcomes = candidate.case, {}, {}
  for _, record in ipairs(owner.studies) do
    local moved = record.not_run and record.tier ~= candidate.record.tier
    names[#names + 1] = not moved and record.name or nil
  end
  for _, name in ipairs(baseline.orphans(pinned, names)) do
    local id = owner.name .. "/" .. name
    if selection.has_study(arguments.study, id) then
      local _, counts = baseline.compare({}, pinned.studies[name].values)
      outcomes[#outcomes + 1] = { id = id, entry = candidate.entry, file = pinned.path,
        counts = counts, differences = {}, gone = true, updated = drop or nil }
      if drop then pinned.studies[name] = nil end
    end
  end
  return outcomes
end

---@param outcome table
---@return string
local function remark(outcome)
  if outcome.gone then
    return "not among the stored studies" .. (outcome.updated and "; dropped" or "")
  end
  return outcome.refused and "left alone: " .. outcome.refused or outcome.updated and "pinned" or ""
end

---@param outcome table
---@param all boolean?
local function print_differences(outcome, all)
  local rows, new = {}, 0
  for _, item in ipairs(outcome.differences) do
    new = new + (item.state == "new" and 1 or 0)
    if all or item.state ~= "new" or new <= SHOWN_NEW then
      rows[#rows + 1] = { item.state, item.pinned or "", item.value or "",
        item.pinned and item.value and number.change(item.pinned, item.value) or "",
        item.allowed or "", item.name }
    end
  end
  if #rows == 0 then return end
  options.print(util.one_line(outcome.id), "\n",
    options.table({ "", "baseline", "now", "change", "allowed", "quantity" }, rows),
    not all and new > SHOWN_NEW and ("and %s\n"):format(
      number.count(new - SHOWN_NEW, "more new one")) or "")
end

---@param document table
---@param arguments table
local function print_text(document, arguments)
  local rows = {}
  for i, outcome in ipairs(document.studies) do
    print_differences(outcome, arguments.all)
    local counts = outcome.counts or {}
    rows[i] = { outcome.id, outcome.entry, outcome.commit or "", counts.agrees or "",
      counts.moved or "", counts.lost or "", counts.new or "", remark(outcome) }
  end
  options.print(options.table({ "study", "entry", "commit", "agree", "moved", "lost", "new", "" },
    rows))
  for _, path in ipairs(document.written) do options.print("Wrote ", util.one_line(path)) end
  if not arguments.update then
    options.print(document.agrees and "The stored results agree with the baselines."
      or "Nothing was written; --update pins the stored results.")
  end
end

---@param arguments table
---@return integer status
function command.run(arguments)
  if arguments.tier then case.check_tier(arguments.tier) end
  local document = { format = "dropbench-baseline-differences", version = 1, studies = {},
    written = {}, agrees = true }
  local found = store.existing(store.path_for(arguments)):read(function(db)
    local rows
    rows, document.tier = verifications(db, arguments)
    return candidates(db, rows, arguments)
  end)
  selection.require_studies(arguments.study, util.map(found, function(candidate)
    return candidate.case.name .. "/" .. candidate.record.name
  end))
  local loaded, one_per_case, changed, refused = {}, {}, {}, false
  for _, candidate in ipairs(found) do
    local owner = candidate.case
    if not owner.script then
      failure.input("the results of %s are older than baselines; verify it again", owner.name)
    elseif not loaded[owner] then
      loaded[owner] = baseline.load(owner, document.tier, arguments.baselines)
      table.insert(one_per_case, candidate)
    end
    local outcome = examine(candidate, loaded[owner], arguments)
    if outcome then
      local counts = outcome.counts
      table.insert(document.studies, outcome)
      document.agrees = document.agrees and counts ~= nil
        and counts.moved + counts.lost + counts.new == 0
      refused = refused or outcome.refused
      changed[#changed + 1] = outcome.updated and not util.index_of(changed, owner) and owner or nil
    end
  end
  for _, candidate in ipairs(one_per_case) do
    util.extend(document.studies, examine_orphans(candidate, loaded[candidate.case], arguments,
      util.index_of(changed, candidate.case) ~= nil))
  end
  if #document.studies == 0 then failure.input("these results have no quantity to pin") end
  for i, owner in ipairs(changed) do
    baseline.save(loaded[owner])
    document.written[i] = loaded[owner].path
  end
  if arguments.json then
    options.print(json.encode(document))
  else
    print_text(document, arguments)
  end
  return (refused or not (arguments.update or document.agrees)) and 1 or 0
end

return command
