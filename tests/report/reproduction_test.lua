-- The reproduction, drawn from small stored results.
local cli = require "support.cli"
local csv = require "dropbench.base.csv"
local escape = require "dropbench.report.escape"
local json = require "dropbench.base.json"
local plan = require "dropbench.execute.plan"
local reports = require "support.reports"
local reproduction = require "dropbench.reproduction"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local has = reports.has

function plan.of_study() return { seconds = 7200 } end -- the command's test has the real estimates

local function check(name, value, changes)
  return util.merged({ name = name, verdict = "pass", value = value, measured = tostring(value),
    expected = "a band", reason = "A reason." }, changes)
end

local function document(case, study, changes)
  return util.merged({
    format = "dropbench-results", version = 1, started = "2030-01-02T03:04:05Z",
    command = "dropbench verify --out /home/someone/out",
    build = { commit = "c0ffee", compiler = "cc 1.0", flags = "-O3 -I/home/someone/include" },
    machine = { host = "somehost", cpu = "Some CPU" },
    cases = { { name = case, shipped = true, script = "/home/someone/case.lua",
      studies = { study } } },
  }, changes)
end

local THIN = "ellipse-oscillation/thin-period"

local function thin(name, changes, period)
  return document("ellipse-oscillation", util.merged({
    name = name, checks = { check("its period", 1.339,
      util.merged({ claims = { "thin-period" }, shown = "period" }, period)) },
  }, changes))
end

local function line_of(outcome, id)
  return util.filter(outcome.claims, function(line) return line.id == id end)[1]
end

-- Returns the line of a claim, the page, the folder and the outcome.
local function drawn(id, ...)
  local folder = cli.tmpdir()
  local outcome = reproduction.write({ ... }, folder)
  return line_of(outcome, id), cli.read(outcome.page), folder, outcome
end

tap.test("results of an earlier script, and failures that no line shows, get a warning", function()
  local stored = thin("thin-50", { script_digest = "earlier" })
  table.insert(stored.cases[1].studies[1].checks, check("of no claim", 1, { verdict = "fail" }))
  local _, warnings = reproduction.write({ stored }, cli.tmpdir())
  tap.matches(warnings[1], "thin%-50 was judged by another version of its script")
  tap.matches(warnings[2], "thin%-50 has failed checks")
  tap.equal(select(2, reproduction.write({ thin "thin-50" }, cli.tmpdir())), {})
end)

tap.test("a claim is reproduced by the paper's study, with the stored value", function()
  local line, page, folder = drawn(THIN, thin "thin-50", thin("thin-25", { reduced = "Coarse." }))
  tap.equal({ line.verdict, line.result, line.limits },
    { "reproduced", "Period: 1.339 (expected a band).", "" })
  tap.equal(line.command, "dropbench verify ellipse-oscillation --tier paper --study thin-50")
  tap.ok(has(page, "**✓ Reproduced.** Period: 1.339"))
  tap.ok(has(page, "\n## ellipse-oscillation\n") and not has(page, "## shock-tube"))
  local text = cli.read(folder .. "/tables/claims.csv")
  tap.equal(text:match "[^\n]*",
    "paper,claim,verdict,result,limits,departures,studies,command,command in full,id")
  tap.ok(has(text, "thin-50,," .. THIN .. "\n"))
end)

tap.test("a reduced study says so, and what the full one costs", function()
  local line = drawn(THIN, thin("thin-25", { reduced = "Coarse." }))
  tap.equal({ line.verdict, line.limits },
    { "reduced", "Reduced: Coarse. In full it needs about 2 h 0 min on one core." })
  tap.matches(line.command, "%-%-tier nightly %-%-study thin%-25$")
  tap.matches(line.full_command, "thin%-50$")
end)

tap.test("a failure is told from a known deviation, and no lesser run hides either", function()
  local line, page, _, outcome = drawn(THIN, thin("thin-50", nil, { verdict = "fail" }),
    thin "thin-25")
  tap.equal({ line.verdict, line.failed, outcome.failed }, { "deviates", true, true })
  tap.ok(has(line.result, "1.339 (expected a band). The check failed"), line.result)
  tap.ok(has(page, "**✗✗ Failed.**") and not has(page, "Deviates."))
  tap.matches(page, "| ellipse%-oscillation/thin%-50 | failed ")
  line, page, _, outcome = drawn(THIN,
    thin("thin-50", nil, { verdict = "deviation", deviation = "The box is small." }))
  tap.equal({ line.verdict, outcome.failed }, { "deviates", false })
  tap.ok(not line.failed and has(page, "**✗ Deviates.**") and not has(page, "✗✗"))
  tap.ok(has(line.result, "The box is small."))
end)

tap.test("a miss on which no claim rests is listed too", function()
  local _, page = drawn(THIN, document("shock-tube",
    { name = "sod", checks = { check("a plateau", 2, { verdict = "fail" }) } }))
  tap.matches(page, "| shock%-tube/sod | failed +| a plateau: 2")
end)

tap.test("a study that ended in an error has failed, and the error's path is not shown", function()
  local problem = "/home/someone/case.lua:3: oops"
  local stored = thin("thin-50", { error = problem })
  table.insert(stored.cases[1].studies[1].checks,
    { name = "the study runs to its end", verdict = "fail", measured = problem })
  local line, page = drawn(THIN, stored)
  tap.equal({ line.verdict, line.failed }, { "deviates", true })
  tap.ok(not has(page, "someone"))
end)

tap.test("what is missing, skipped, overridden, filtered or not shipped is not run", function()
  local foreign = thin "thin-50"
  foreign.cases[1].shipped = nil
  for why, stored in pairs {
    ["^It needs about 2 h"] = thin("thin-50", { not_run = "It was not selected." }),
    ["a check for this was skipped"] = thin("thin-50", nil, { verdict = "skip" }),
    ["it lacks a check"] = thin("thin-50", nil, { claims = { "period" } }),
    ["changed defaults"] = thin("thin-50", { changed = "cfl=0.5" }),
    ["%-%-check left out"] = thin("thin-50", { unselected = 1 }),
    ["not the shipped one"] = foreign,
  } do
    local line = drawn(THIN, stored)
    tap.equal({ line.verdict, line.result }, { "not_run", "" }, why)
    tap.matches(line.limits, why)
    tap.matches(line.command, "thin%-50$")
  end
end)

tap.test("a skipped check leaves a pass to the next study, but not a miss", function()
  local function with_skip(verdict)
    local stored = thin("thin-50", nil, { verdict = verdict })
    table.insert(stored.cases[1].studies[1].checks,
      { name = "more", verdict = "skip", claims = { "thin-period" } })
    return drawn(THIN, stored, thin("thin-25", { reduced = "Coarse." })).verdict
  end
  tap.equal({ with_skip "pass", with_skip "deviation" }, { "reduced", "deviates" })
end)

tap.test("of two results the later counts, and each study has its own build", function()
  local old = thin("thin-50", { started = "2029-01-01T00:00:00Z" }, { verdict = "fail" })
  local other = document("young-laplace", { name = "jump", seconds = 75,
    checks = { check("order", 2, { claims = { "jump-law" } }), check("excess", 1) },
  }, { build = { commit = "decade", compiler = "cc 2.0" } })
  local line, page, folder = drawn(THIN, thin "thin-50", other, old)
  tap.equal(line.verdict, "reproduced")
  tap.matches(page, "| young%-laplace/jump +| 2 passed | 2030%-01%-02 03:04 | 1 min 15 s | +2 |")
  tap.matches(page, "| +1 | c0ffee | cc 1.0 +| %-O3 … +| Some CPU +|\n| +2 | decade | cc 2.0 ")
  tap.equal(cli.spawn { "grep", "-rlE", "someone|somehost", folder }.stdout, "")
end)

tap.test("a study that was merged in does not borrow the document's compiler", function()
  local _, page = drawn(THIN, thin("thin-50", { merged = true, commit = "facade" }))
  tap.matches(page, "| facade | not recorded | not recorded | not recorded |")
end)

local function error_of(scheme, nx, value, verdict)
  return check("an error", value,
    { cell = { scheme = scheme, norm = "L1", nx = nx }, claims = { "errors" }, verdict = verdict })
end

tap.test("the tables hold the published values, and ours only where they are stored", function()
  local _, page, folder = drawn(THIN, document("droplet-convergence", { name = "dg", checks = {
    error_of("P2P2", 48, 8e-3), error_of("P2P2", 64, 4.5e-3, "fail"),
    check("an order", 7.77, { cell = { scheme = "P2P2", norm = "Linf", variable = "rhoE" } }),
  } }))
  page = page:gsub("\u{A0}", " ")
  for _, cell in ipairs { "8.00e−3 (7.91e−3) |", "4.50e−3 (3.07e−3) ✗", "– (4.32e−2)",
    "2.00 (3.29)", "7.8 (3.1)" } do
    tap.ok(has(page, cell), cell)
  end
  local rows = csv.read(folder .. "/tables/table2.csv")
  tap.equal({ #rows, #csv.read(folder .. "/tables/table1.csv") }, { 36 * 3, 9 * 3 * 8 })
  tap.equal(rows[1], { scheme = "P0P2", nx = 128, norm = "L1", ["error paper"] = 4.32e-2,
    check = "not run" })
end)

local SURVIVAL = "droplet-transport/powell-fails-16"

local function transport()
  local runs = util.map({ 0, 5, 0 }, function(fallen)
    return { case = "droplet-transport", first_order_cells = fallen, parameters = { degree = 5,
      time_order = 4, cfl = 0.9, dmp_floor = 1e-4, dmp_variables = "primitive" } }
  end)
  return document("droplet-transport", { name = "2d-16", runs = runs,
    checks = util.map({ 14, 12, 13 }, function(cycles)
      return check("unaided", cycles, { claims = { "powell-fails-16" }, shown = "cycles" })
    end) })
end

tap.test("a line gives the range of its values, and names the departures of its runs", function()
  local line = drawn(SURVIVAL, transport())
  tap.equal(line.result, "Cycles: 12 to 14 (expected a band). All 3 checks pass.")
  tap.equal(line.departures,
    "order 4 in time; detector on primitive variables; fall-back to first order in 1 of 3 runs")
end)

local function cuts(title)
  local figures = util.map({ "cut-p", "cut-b1" }, function(id)
    return reports.curve { id = id, title = title, shows = { "Fig. 2, top" } }
  end)
  return document("droplet-convergence", { name = "cuts", figures = figures, reduced = title })
end

tap.test("figures come with their points, links are whole, and stored text stays text", function()
  local _, page, folder = drawn(THIN, cuts(reports.AWKWARD))
  local links = 0
  for _, pattern in ipairs { "%]%(([^#)]+)%)", 'src="([^"]+)"' } do
    for path in page:gmatch(pattern) do
      links = links + 1
      tap.ok(reports.exists(folder .. "/" .. path), path)
    end
  end
  tap.equal(links, 5 + 2 * 2)
  tap.equal(cli.read(folder .. "/tables/fig02-cut-p.csv"),
    "series,label,x,y\n1,,1,8\n1,,2,2\n1,,4,1\n")
  tap.ok(not has(page, "<b>") and not has(page, " `touch ran` @m # {{stem}}."))
  reproduction.write({ document("droplet-convergence", { name = "cuts" }) }, folder)
  tap.equal(cli.spawn { "ls", folder .. "/figures" }.stdout, "", "the earlier figures are gone")
end)

local function contents(folder)
  return cli.spawn { "sh", "-c", "find . -type f | sort | xargs cksum", cwd = folder }.stdout
end

-- Merges documents into a folder, and returns the line of a claim, and the page.
local function merged_into(folder, id, ...)
  local outcome, warnings = reproduction.write({ ... }, folder, true)
  return line_of(outcome, id), cli.read(outcome.page), outcome, table.concat(warnings, "\n")
end

local function rows(study, ...)
  return document("droplet-convergence",
    { name = study, reduced = study == "coarse" and "Few." or nil, checks = { error_of(...) } })
end

tap.test("results that are merged one by one give what they give together", function()
  local stored = {
    cuts "Cuts", thin("thin-50", nil, { verdict = "fail" }), transport(),
    rows("weno", "P0P2", 128, 0.04), rows("dg", "P2P2", 48, 8e-3),
    thin("thin-25", { reduced = "Coarse." }), rows("coarse", "P2P2", 48, 9e-3),
  }
  local _, together, whole = drawn(THIN, table.unpack(stored))
  local folder, page, outcome = cli.tmpdir(), nil, nil
  for _, each in ipairs(stored) do _, page, outcome = merged_into(folder, THIN, each) end
  tap.ok(has(page, "4.00e−2") and has(page, "8.00e−3"), "each study's rows are in Table 2")
  local function figures_on(text) return text:match "### Table 1.-## shock" end
  tap.ok(figures_on(page) == figures_on(together), "the tables and figures are the same")
  for _, claim in ipairs { THIN, SURVIVAL } do
    tap.equal(merged_into(folder, claim), (drawn(claim, table.unpack(stored))))
  end
  tap.ok(outcome.failed, "the failure that was kept counts")
  for _, name in ipairs { "tables/studies.csv", "tables/table2.csv",
    "tables/fig02-cut-p.csv", "figures/fig02-cut-p.svg" } do
    tap.equal(cli.read(folder .. "/" .. name), cli.read(whole .. "/" .. name), name)
  end
  merged_into(folder, THIN, document("droplet-convergence", { name = "cuts" }))
  tap.equal(cli.spawn { "ls", folder .. "/figures" }.stdout, "", "kept figures are still ours")
end)

tap.test("a fuller study or a new run replaces what was drawn before", function()
  local _, _, folder = drawn(THIN, thin("thin-25", { reduced = "Coarse." }), cuts "Old")
  tap.equal(merged_into(folder, THIN, thin("thin-50", nil, { verdict = "fail" })).verdict,
    "deviates")
  local line, page, outcome = merged_into(folder, THIN, thin "thin-50", cuts "New")
  tap.equal({ line.verdict, outcome.failed, has(page, "Old") }, { "reproduced", false, false })
  tap.equal(cli.spawn { "ls", folder .. "/figures" }.stdout, "fig02-cut-b1.svg\nfig02-cut-p.svg\n")
  local lost, _, _, warnings = merged_into(folder, THIN, thin("thin-50", nil, { verdict = "skip" }))
  tap.equal(lost.verdict, "not_run")
  tap.matches(warnings, "the verdict on 'With half .* is dropped")
end)

tap.test("an older or a quick result replaces none, and a study that is gone is dropped", function()
  local _, _, folder = drawn(THIN, thin "thin-50",
    document("shock-tube", { name = "gone", checks = { check("it", 2, { verdict = "fail" }) } }))
  for why, changes in pairs {
    ["that is later"] = { started = "2020-01-01T00:00:00Z" }, ["higher tier"] = { tier = "quick" },
  } do
    local line, _, outcome, warnings =
      merged_into(folder, THIN, thin("thin-50", changes, { verdict = "fail" }))
    tap.equal({ line.verdict, outcome.failed }, { "reproduced", false })
    tap.matches(warnings, why)
  end
end)

tap.test("without --merge no study is dropped", function()
  local _, _, folder = drawn(THIN, thin "thin-50", cuts "Cuts")
  local before = contents(folder)
  tap.fails(function() reproduction.write({ thin "thin-50" }, folder) end,
    "has droplet%-convergence/cuts, which the sources lack")
  tap.equal(contents(folder), before)
end)

tap.test("a checkout with CRLF can be added to", function()
  local _, _, folder = drawn(THIN, thin "thin-50", cuts "Cuts")
  for _, name in ipairs { "/README.md", "/record.json", "/.dropbench-report" } do
    cli.write(folder .. name, "\u{FEFF}" .. cli.read(folder .. name):gsub("\n", "\r\n"))
  end
  tap.equal(merged_into(folder, THIN).verdict, "reproduced")
end)

tap.test("a line on two studies needs both, and is not drawn again from one of them", function()
  local claim = "droplet-convergence/errors"
  local dg, weno = rows("dg", "P2P2", 48, 8e-3), rows("weno", "P0P2", 128, 0.04)
  local line, _, folder = drawn(claim, dg)
  tap.equal(line.verdict, "not_run")
  line = merged_into(folder, claim, weno)
  tap.equal(line.verdict, "not_run")
  tap.matches(line.limits, "dg is stored, but its results were not given")
  tap.equal(merged_into(folder, claim, dg, weno).verdict, "reproduced")
  local before = contents(folder)
  tap.fails(function() merged_into(folder, claim, weno) end,
    "give the results of droplet%-convergence/dg too")
  tap.equal(contents(folder), before)
end)

tap.test("a line is kept by its id when its words change", function()
  local _, _, folder = drawn(THIN, thin "thin-50")
  local path = folder .. "/record.json"
  cli.write(path, (cli.read(path):gsub("With half the thickness", "In other words")))
  local line, _, _, warnings = merged_into(folder, THIN)
  tap.equal({ line.verdict, line.claim:match "^%a+ %a+", warnings },
    { "reproduced", "With half", "" })
end)

tap.test("a study from records has their provenance, and displaces nothing if partial", function()
  local function recorded(name, title, partial)
    return thin(name, { figures = { reports.curve { title = title, shows = { "Fig. 11" } } },
      runs = { { parameters = {}, from_record = { commit = "beaded", partial = partial,
        date = "2031-05-06T07:08:09Z" } } } }, partial and { verdict = "skip" })
  end
  local _, page, folder = drawn(THIN, recorded("thin-25", "Whole"))
  tap.matches(page, "| 2031%-05%-06 07:08 |.*| beaded | not recorded")
  for _, name in ipairs { "thin-25", "thin-50" } do
    local line, now = merged_into(folder, THIN, recorded(name, "Partial", true))
    tap.equal({ line.studies, has(now, "Whole"), has(now, "Partial") },
      { { "ellipse-oscillation/thin-25" }, true, false }, name)
  end
  _, page = drawn(THIN, recorded("thin-50", "Partial", true))
  tap.ok(has(page, "Partial") and has(page, "thin-50 (in part)"), "it is better than nothing")
end)

tap.test("a damaged, foreign or later record is refused, and so is a missing figure", function()
  local _, _, folder = drawn(THIN, cuts "Cuts")
  local path = folder .. "/record.json"
  local good = cli.read(path)
  for why, text in pairs {
    ["is not the record of a reproduction"] = good:sub(1, 500),
    ["of version 3"] = good:gsub('"version":2', '"version":3'),
    ["figures%[1%].pictures%[1%].path must be"] = good:gsub("figures/fig02", "../fig02", 1),
    ["studies must be a list that has"] = good:gsub('"id":"droplet%-convergence/cuts"', '"id":"x"'),
    ["a picture with a path"] = good:gsub('"path"', '"was"'),
    ["fig02%-gone.svg is to be kept, but is missing"] = good:gsub("cut%-p%.svg", "gone.svg"),
  } do
    cli.write(path, text)
    local before = contents(folder)
    tap.fails(function() merged_into(folder, THIN) end, why)
    tap.equal(contents(folder), before)
  end
  cli.write(path, good)
  os.remove(folder .. "/.dropbench-report")
  tap.fails(function() merged_into(folder, THIN) end, "%.dropbench%-report is missing")
  os.remove(path)
  tap.fails(function() merged_into(folder, THIN) end, "without its record.json")
end)

tap.test("the command draws it, and replaces nothing else", function()
  local folder = cli.tmpdir()
  cli.write(folder .. "/results.json", json.encode(thin("thin-50", nil, { verdict = "fail" })))
  local function report(...) return cli.run { "report", "--reproduction", cwd = folder, ... } end
  local done = report(".", "--json")
  local printed = json.decode(done.stdout)
  tap.equal({ done.status, printed.version, printed.report },
    { 1, 1, "dropbench-out/reproduction/README.md" })
  tap.matches(cli.read(folder .. "/" .. printed.report), "needs about %d+ h %d+ min on one core")

  cli.write(folder .. "/results.json", json.encode(thin "thin-25"))
  tap.equal({ report(".", "--merge").status, report(".").status }, { 1, 2 })
  tap.matches(cli.run { "report", ".", "--merge", cwd = folder }.stderr, "with %-%-reproduction")

  tap.matches(report(".", "--out", ".").stderr, "holds a report")
  local other = cli.tmpdir()
  cli.write(other .. "/README.md", "mine")
  tap.equal({ report(".", "--out", other).status, cli.read(other .. "/README.md") }, { 2, "mine" })
end)

local OWN = [[
local words = %q
return dropbench.case {
  title = words,
  studies = { { name = "sums", run = function(t)
    t:expect(words, 2, { claim = "sum" })
    t:expect("product", 5, { claim = "product" })
    t:figure { title = words, series = { { x = { 1, 2 }, y = { 3, 4 } } } }
  end }, { name = "long", tier = "paper", run = function(t)
    t:expect("it", 1, { claim = "far" })
  end } },
  claims = {
    { id = "sum", where = words, says = words, studies = "sums", at_most = 3, shown = words },
    { id = "product", says = "=1+1", studies = "sums", at_most = 4 },
    { id = "far", studies = "long", at_most = 4 },
  },
  figures = { { studies = "sums", ids = "any" } },
}]]

tap.test("a user's claims make a page of their own, from the results alone", function()
  local folder = cli.tmpdir()
  local function run(...) return cli.run { cwd = folder, ... } end
  cli.write(folder .. "/my `case.lua", OWN:format(reports.AWKWARD))
  tap.equal(run("verify", "my `case.lua", "--out", "first").status, 1)
  cli.write(folder .. "/my `case.lua", OWN:format "Reworded")
  run("verify", "my `case.lua", "--tier", "paper", "--study", "long", "--out", "second")
  os.remove(folder .. "/my `case.lua")

  local done = run("report", "--reproduction", "first", "--out", "page", "--json")
  local lines, page = json.decode(done.stdout).claims, cli.read(folder .. "/page/README.md")
  tap.equal({ done.status, util.map(lines, function(line) return line.verdict end) },
    { 1, { "reproduced", "deviates", "not_run" } })
  tap.equal({ lines[1].id, lines[1].claim, lines[3].command }, { "my `case/sum", reports.AWKWARD,
    "dropbench verify './my `case.lua' --tier paper --study long" })
  tap.ok(has(page, "### Figures") and has(page, "Failed."))
  for _, alien in ipairs { "the paper", "Chiocchetti", "Table 1", "<b>", folder } do
    tap.ok(not has(page, alien), alien)
  end
  tap.ok(has(page, "| " .. escape.markdown(reports.AWKWARD) .. "<br><code>"))
  tap.ok(has(cli.read(folder .. "/page/tables/claims.csv"), ",'=1+1,"))

  tap.matches(run("report", "--reproduction", "second", "--out", "page", "--merge").stdout,
    "2 reproduced\n.* 0 not run\n +1 failed")
  tap.matches(run("report", "--reproduction", "first", "second", "--out", "both").stderr,
    "sums does not count: its script has changed")
  tap.fails(function() reproduction.write({ thin "thin-50" }, folder .. "/page", true) end,
    "holds the reproduction of your own cases")
end)

tap.done()
