-- What release 7e62e11 stored still makes a reproduction. The fixture is its published record.
local cli = require "support.cli"
local csv = require "dropbench.base.csv"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local plan = require "dropbench.execute.plan"
local reports = require "support.reports"
local reproduction = require "dropbench.reproduction"
local tap = require "support.tap"
local util = require "dropbench.base.util"

function plan.of_study() return { seconds = 7200 } end

local TEXT = cli.read(cli.source .. "/tests/report/fixtures/record-1.json")
local OLD = json.decode(TEXT)
local PERIOD = "ellipse-oscillation/period"

-- The release's folder, in which each picture holds its own name.
local function old_folder(text)
  local folder, list = cli.tmpdir(), "dropbench-report-files 1\n"
  for path in TEXT:gmatch '"(%l+/[%w_-]+%.%l+)"' do
    files.prepare_folder(folder .. "/" .. path:match "^%l+")
    cli.write(folder .. "/" .. path, path)
    list = list .. path .. "\n"
  end
  cli.write(folder .. "/.dropbench-report", list)
  cli.write(folder .. "/record.json", text or TEXT)
  return folder
end

local function by(key, list)
  local found = {}
  for _, item in ipairs(list) do found[item[key]] = item end
  return found
end

-- The old lines in the order of the new ones: the second on the period has no line of its own.
local function old_lines()
  return util.filter(OLD.claims, function(line) return not line.claim:find "it is 1%.375" end)
end

local function counterparts(outcome)
  local ids = by("claim", outcome.claims)
  return util.map(old_lines(), function(line)
    return ids[line.claim] or by("id", outcome.claims)[line.claim:find "1%.377" and PERIOD
      or "ellipse-oscillation/steps"]
  end)
end

local function document(studies)
  return { build = { commit = "7e62e11" }, started = "2031-01-01T00:00:00Z",
    cases = util.map(util.sorted_keys(studies), function(id)
      local case, name = id:match "(.*)/(.*)"
      local study = util.merged(studies[id], { name = name })
      return { name = case, shipped = true, studies = { study } }
    end) }
end

tap.test("its record keeps every line, picture, table and study", function()
  local folder = old_folder()
  local outcome, warnings = reproduction.write({}, folder, true)
  local now, page = json.decode(cli.read(folder .. "/record.json")), cli.read(outcome.page)
  tap.equal({ warnings, now.version, #now.figures, #now.studies },
    { {}, 2, #OLD.plates + 1, #OLD.studies })
  for i, line in ipairs(counterparts(outcome)) do
    local old = old_lines()[i]
    tap.equal({ line.verdict, line.result:sub(1, #old.result) }, { old.verdict, old.result },
      line.id)
  end
  local lines = by("id", now.claims)
  tap.matches(lines[PERIOD].result, "of 1%.377 ms.*of 1%.375 ms")
  tap.equal({ #lines[PERIOD].checks, #lines[PERIOD].studies }, { 2, 2 })
  tap.matches(lines["ellipse-oscillation/powell-drifts"].result, "lower bound")
  for path in TEXT:gmatch '"(%l+/[%w_-]+%.%l+)"' do
    tap.ok(reports.has(page, path) and cli.read(folder .. "/" .. path) == path, path)
  end
  for i, study in ipairs(OLD.studies) do tap.equal(now.studies[i].build, study.build) end
  for _, name in ipairs { "table1", "table2" } do
    tap.ok(not util.any(csv.read(("%s/tables/%s.csv"):format(folder, name)), function(row)
      return row.check ~= "pass"
    end), name)
  end
end)

tap.test("its record takes new results, and its failures stay failures", function()
  local failing = TEXT:gsub('"pass"', '"fail"', 1):gsub('"reproduced"', '"deviates"', 1)
  local fuller = document { ["ellipse-oscillation/variants-64"] = {
    checks = { { name = "period", verdict = "pass", claims = { "period" } } } } }
  local lines = by("id", reproduction.write({ fuller }, old_folder(failing), true).claims)
  tap.equal(lines[PERIOD].studies, { "ellipse-oscillation/variants-64" })
  tap.ok(lines["hyperbolicity/weak-hyperbolic"].failed)
  tap.fails(function()
    reproduction.write({}, old_folder((TEXT:gsub('"claims"', '"lost"'))), true)
  end, "claims must be a list")
end)

tap.test("its results give the same verdicts, but no pass that lacks a check", function()
  local studies, seen = {}, {}
  for _, entry in ipairs(OLD.studies) do
    studies[entry.id] = { reduced = entry.reduced, checks = {} }
  end
  for _, line in ipairs(OLD.claims) do
    for _, row in ipairs(line.checks) do
      if row[6] == "verify" and not seen[row[1] .. row[2]] then
        seen[row[1] .. row[2]] = true
        table.insert(studies[row[1]].checks, { name = row[2], verdict = row[3], value = 1 })
      end
    end
  end
  studies["young-laplace/jump"].figures = { reports.curve { id = "jump-law" } }
  local folder = cli.tmpdir()
  local outcome = reproduction.write({ document(studies) }, folder)
  -- For these, the bands of the stored checks are no wider than that of the second judge.
  local implied = { "orders", "orders-of-b", "errors" }
  for i, line in ipairs(counterparts(outcome)) do
    local old = old_lines()[i]
    local lacks = not util.index_of(implied, line.id:match "/(.*)")
      and util.any(old.checks, function(row) return row[6] ~= "verify" end)
    if old.verdict ~= "not_run" then
      tap.equal(line.verdict, lacks and "not_run" or old.verdict, line.id)
    end
  end
  tap.ok(reports.has(cli.read(outcome.page), "### Fig. 1\n"))
  tap.equal(csv.read(folder .. "/tables/table1.csv")[1].ours, 1)
end)

tap.test("a study that did not judge a claim then does not pass it now", function()
  local outcome = reproduction.write({ document { ["droplet-transport/short"] = { checks = {
    { name = "curl error in L1: Godunov–Powell over weak", verdict = "pass" } } } } }, cli.tmpdir())
  tap.equal(by("id", outcome.claims)["droplet-transport/weak-fails-16"].verdict, "not_run")
end)

tap.done()
