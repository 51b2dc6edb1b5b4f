-- Baselines: our own earlier values of the pinned quantities, in one file for each case and tier.
-- They say that a result has not changed, and never that it is right.
local failure = require "dropbench.base.failure"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local number = require "dropbench.base.number"
local pins = require "dropbench.study.pins"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local baseline = {}

local FORMAT, VERSION = "dropbench-baseline", 1
local AGREES, EXISTS = "agrees with the baseline", "has a baseline" -- the names of its checks
local ROUNDING = 1e-3 -- of its tolerance: what a value may lose by being written in few digits

---@class Baseline
---@field path string
---@field exists boolean
---@field studies table<string, { commit: string?, values: table<string, number> }>

---@param command table an argparse command
function baseline.add_option(command)
  command:option("--baselines", "The folder of baselines; reference/baselines for a shipped case, "
    .. "and baselines/ beside any other script."):argname("DIR"):overwrite(false)
end

---@param case { name: string, script: string?, shipped: boolean? }
---@return boolean whether it is one of ours, by whichever path it was named
function baseline.is_shipped(case)
  local ours = system.paths().cases .. "/" .. case.name .. ".lua"
  if not case.script then return false end
  return case.shipped and files.is_file(ours) or files.same(case.script, ours)
end

---Where a case's baselines or records are: in reference/ for ours, and beside any other script.
---@param case { name: string, script: string, shipped: boolean? }
---@param name string of the folder there
---@param option string that names another folder
---@param given string? its value
---@return string
function baseline.folder(case, name, option, given)
  if given == "" or given and files.is_file(given) then
    failure.input("%s needs the name of a folder, not '%s'", option, given)
  end
  return given or baseline.is_shipped(case) and system.paths().reference .. "/" .. name
    or case.script:match("^.*/") .. name
end

---@param found any
local function check_file(found)
  if type(found) ~= "table" or found.format ~= FORMAT or math.type(found.version) ~= "integer" then
    failure.input("not a baseline: it needs the 'format' \"%s\" and a 'version'", FORMAT)
  end
  failure.check_version("a baseline", found.version, VERSION)
  if type(found.studies) ~= "table" then failure.input("a baseline needs its 'studies'") end
  for name, study in pairs(found.studies) do
    if type(study) ~= "table" or type(study.values) ~= "table" then
      failure.input("the study '%s' needs its 'values'", name)
    end
    for quantity, value in pairs(study.values) do
      if not util.is_finite(value) then failure.input("'%s' must be a finite number", quantity) end
    end
  end
end

---@param case { name: string, script: string, shipped: boolean? }
---@param tier string
---@param folder string? in place of the usual one
---@return Baseline with no studies if there is no file
function baseline.load(case, tier, folder)
  if (case.name .. tier):find("[/%z]") then failure.input("'%s' cannot name a case", case.name) end
  folder = baseline.folder(case, "baselines", "--baselines", folder)
  local path = ("%s/%s.%s.json"):format(folder, case.name, tier)
  if not files.is_file(path) then return { path = path, exists = false, studies = {} } end
  local found, problem = json.decode(files.read_text(path))
  if problem then failure.input("%s: %s", path, problem) end
  failure.within(path, check_file, found)
  return { path = path, exists = true, studies = found.studies }
end

---@param pinned Baseline
function baseline.save(pinned)
  files.prepare_folder(pinned.path:match("^.*/"))
  files.write(pinned.path, json.encode {
    format = FORMAT, version = VERSION, studies = json.object(pinned.studies),
  } .. "\n")
end

---@param pinned Baseline
---@param names string[] of the studies that its case has in its tier
---@return string[] the others that it holds
function baseline.orphans(pinned, names)
  local others = util.merged(pinned.studies)
  for _, name in ipairs(names) do others[name] = nil end
  return util.sorted_keys(others)
end

---@param pin Pin
---@return number
local function rounded(pin)
  local allowed = ROUNDING * pins.tolerance(pin, pin.value)
  for digits = 4, 16 do
    local short = tonumber(("%." .. digits .. "g"):format(pin.value))
    if math.abs(short - pin.value) <= allowed then return short end
  end
  return pin.value
end

---@param record table a study's
---@return table what a baseline holds of it
function baseline.of_study(record)
  local values = json.object {}
  for _, pin in ipairs(record.pins) do values[pin.name] = rounded(pin) end
  return { commit = record.commit, values = values }
end

---@class Difference
---@field name string
---@field state "agrees"|"moved"|"new"|"lost"
---@field pinned number?
---@field value number?
---@field share number? of its tolerance by which it has moved
---@field pin Pin?

---Every quantity of a study or its baseline: those that are lost, then those that moved furthest.
---@param measured Pin[]
---@param values table<string, number>
---@return Difference[]
---@return table<string, integer> counts by state
function baseline.compare(measured, values)
  local list, left = {}, util.merged(values)
  for i, pin in ipairs(measured) do
    local pinned = values[pin.name]
    list[i] = { name = pin.name, state = "new", value = pin.value, pinned = pinned, pin = pin }
    if pinned then
      local change = math.abs(pin.value - pinned)
      list[i].share = change == 0 and 0 or change / pins.tolerance(pin, pinned)
      list[i].state, left[pin.name] = list[i].share <= 1 and "agrees" or "moved", nil
    end
  end
  for name, pinned in pairs(left) do
    list[#list + 1] = { name = tostring(name), state = "lost", pinned = pinned }
  end
  local function rank(item) return item.share or item.pinned and math.huge or -1 end
  table.sort(list, function(a, b)
    if rank(a) ~= rank(b) then return rank(a) > rank(b) end
    return a.name < b.name
  end)
  local counts = { agrees = 0, moved = 0, new = 0, lost = 0 }
  for _, item in ipairs(list) do counts[item.state] = counts[item.state] + 1 end
  return list, counts
end

---@param list Difference[]
---@param counts table<string, integer>
---@param pinning string? what is pinned of each run, and why
---@return Check
local function verdict(list, counts, pinning)
  local worst, missed = list[1], counts.moved + counts.lost
  local total = number.count(missed + counts.agrees, "quantity", "quantities")
  local measured = ("%s, at worst %.2g of a tolerance away"):format(total, worst.share or 0)
  if missed > 0 then
    measured = ("%d of %s changed; '%s' %s"):format(missed, total, worst.name,
      worst.state == "lost" and "has no value now" or ("is %.6g, pinned at %.6g (%s, allowed %s)")
        :format(worst.value, worst.pinned, number.change(worst.pinned, worst.value),
          pins.tolerance_text(worst.pin)))
  end
  local why = worst.pin and worst.pin.reason or pinning
  return {
    name = AGREES, verdict = missed > 0 and "fail" or "pass", measured = measured,
    reason = "These are our own earlier results, not published ones. " .. (why and why .. " " or "")
      .. "'dropbench baseline' shows every difference.",
  }
end

---@param check Check
---@return boolean whether `baseline.judge` made it
function baseline.is_own(check) return check.name == AGREES or check.name == EXISTS end

---Judges a study against its baseline, and says in `record.baseline` how that went.
---@param record table
---@param pinned Baseline
---@param when_missing "skip"|"fail"|nil the verdict on what is not pinned; nil for no check
---@return Check[]
function baseline.judge(record, pinned, when_missing)
  local values = (pinned.studies[record.name] or {}).values or {}
  if #record.pins == 0 and not next(values) then return {} end
  if record.changed then
    record.baseline = "not judged"
    if when_missing == "fail" then
      return { { name = AGREES, verdict = "fail",
        measured = "not compared, with " .. record.changed,
        reason = "--require-baselines was given, and a baseline belongs to the case's defaults." } }
    end
    return { next(values) and { name = AGREES, verdict = "skip",
      reason = "The baseline belongs to the case's own defaults." } or nil }
  end
  local list, counts = baseline.compare(record.pins, values)
  local found = { next(values) and verdict(list, counts, record.pinning) }
  record.baseline = not found[1] and "missing" or found[1].verdict == "fail" and "differs"
    or counts.new > 0 and "incomplete" or "agrees"
  if counts.new > 0 and when_missing then
    found[#found + 1] = { name = EXISTS, verdict = when_missing,
      reason = ("No baseline for %s; 'dropbench baseline --update' pins them."):format(
        number.count(counts.new, "quantity", "quantities")) }
  end
  return found
end

return baseline
