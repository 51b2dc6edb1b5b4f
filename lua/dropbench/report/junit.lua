-- A results document as JUnit XML: a suite for each study, and a test case for each check.
local escape = require "dropbench.report.escape"
local files = require "dropbench.base.files"
local studies_of = require("dropbench.report.document").studies
local util = require "dropbench.base.util"

local junit = {}

local COUNTS = { "tests", "failures", "errors", "skipped" }
local COUNTED_AS = { failure = "failures", error = "errors", skipped = "skipped" }

---@param command table an argparse command
function junit.add_option(command)
  command:option("--junit", "Also write the checks to FILE as JUnit XML.")
    :argname("FILE"):overwrite(false)
end

---@param path string?
function junit.prepare(path)
  if path then files.prepare_file("--junit", path) end
end

---@param text any
---@return string
local function quoted(text) return '"' .. escape.html(escape.line(text)) .. '"' end

---@class Outcome
---@field name string
---@field tag "failure"|"error"|"skipped"|nil
---@field message string?
---@field text string?

---JUnit has no expected failure, so a known deviation is a skipped test that says what it is.
---@param check Check
---@param record table
---@return Outcome
local function outcome_of(check, record)
  local found = (check.measured or "") .. (check.expected and "; expected " .. check.expected or "")
  local outcome = { name = tostring(check.name), message = found, text = check.reason }
  if check.verdict == "fail" then
    outcome.tag = record.error and check.measured == record.error and "error" or "failure"
  elseif check.verdict == "deviation" then
    outcome.tag, outcome.message = "skipped", "known deviation: " .. found
  elseif check.verdict == "skip" then
    outcome.tag, outcome.message, outcome.text = "skipped", check.reason, nil
  end
  return outcome
end

---A study that should have run and did not is an error, and so is whatever else is missing: an
---unfinished file must not look green.
---@param record table
---@return Outcome[]
local function outcomes(record)
  if record.missing then
    return util.map(record.missing, function(sentence)
      return { name = "missing", tag = "error", message = sentence }
    end)
  elseif record.not_run then
    return { { name = "not run", tag = record.pending and "error" or "skipped",
      message = record.not_run } }
  end
  return util.map(record.checks or {}, function(check) return outcome_of(check, record) end)
end

---@param counts table<string, integer>
---@return string
local function count_attributes(counts)
  return table.concat(util.map(COUNTS, function(name)
    return ('%s="%d"'):format(name, counts[name] or 0)
  end), " ")
end

---@param case table
---@param record table
---@param totals table<string, integer> gets this suite's counts added
---@return string
local function suite(case, record, totals)
  local counts, lines, distinct = {}, {}, util.numbering()
  for i, outcome in ipairs(outcomes(record)) do
    for _, name in ipairs { "tests", COUNTED_AS[outcome.tag] } do
      counts[name], totals[name] = (counts[name] or 0) + 1, (totals[name] or 0) + 1
    end
    local body = outcome.tag and ("<%s message=%s>%s</%s>"):format(outcome.tag,
      quoted(outcome.message or ""), escape.html(outcome.text or ""), outcome.tag)
      or ("<system-out>%s</system-out>"):format(escape.html(outcome.message))
    lines[i] = ("    <testcase classname=%s name=%s>%s</testcase>\n"):format(
      quoted(("%s.%s"):format(case.name, record.name)), quoted(distinct(outcome.name)), body)
  end
  local name = ("%s/%s%s"):format(case.name, record.name, record.reduced and " (reduced)" or "")
  return ('  <testsuite name=%s %s time="%.3f">\n%s  </testsuite>\n'):format(quoted(name),
    count_attributes(counts), record.seconds or 0, table.concat(lines))
end

---@param path string
---@param document table
function junit.write(path, document)
  local suites, totals = {}, {}
  for case, record in studies_of(document) do
    suites[#suites + 1] = suite(case, record, totals)
  end
  -- With --merge, earlier results stand in for the studies that have yet to run.
  local missing = document.missing or document.tier and not (document.summary or totals.errors)
    and { "The command had not reached its end." } or nil
  suites[#suites + 1] = missing and suite({ name = "dropbench" },
    { name = "completeness", missing = missing }, totals)
  files.write(path, ('<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="dropbench" %s '
    .. 'time="%.3f">\n%s</testsuites>\n'):format(count_attributes(totals), document.seconds or 0,
    table.concat(suites)))
end

---Puts an error in place of an earlier command's file. Any other file is left alone.
---@param path string?
---@param sentence string
function junit.supersede(path, sentence)
  local ours = path and files.is_place_for_file(path) and files.is_file(path)
    and files.read(path):find '^<%?xml[^\n]*\n<testsuites name="dropbench"'
  if ours then junit.write(path, { cases = {}, missing = { sentence } }) end
end

return junit
