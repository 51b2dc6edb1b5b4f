local cli = require "support.cli"
local json = require "dropbench.base.json"
local report = require "dropbench.report"
local reports = require "support.reports"
local tap = require "support.tap"

local has = reports.has
local TABLE = { id = "errors", columns = { { label = "a" } }, rows = { { 1 } } }

local function headline(study)
  local _, page = reports.write(study)
  return page:match '<div class="outcome [%a]+"><h2>(.-)</h2>'
end

local function checks(...)
  local list = {}
  for i, verdict in ipairs { ... } do
    list[i] = { name = "check " .. i, verdict = verdict }
  end
  return { checks = list }
end

tap.test("the headline never claims more than was shown", function()
  tap.equal(headline(checks("pass", "pass")), "All 2 checks passed")
  tap.equal(headline(checks("pass", "pass", "skip")), "All 2 checks that ran passed")
  tap.equal(headline(checks("pass", "deviation")), "1 check passed, with 1 known deviation")
  tap.equal(headline(checks("pass", "deviation", "fail")), "1 of 3 checks failed")
  tap.equal(headline(checks "skip"), "Nothing was checked")
  tap.equal(headline { runs = { { status = "breakdown" } } }, "The run broke down")
end)

tap.test("a verify that has not ended does not look like a pass", function()
  local document = reports.document(checks "pass")
  document.tier = "quick"
  tap.matches(cli.read((report.write(document, cli.tmpdir()))), 'outcome skip"><h2>Unfinished')
  document.summary = { pass = 1 }
  tap.matches(cli.read((report.write(document, cli.tmpdir()))), 'outcome pass"><h2>1 check passed')
end)

tap.test("verdicts come first, then tables, figures and the machine", function()
  local study = checks "fail"
  study.tables, study.figures = { TABLE }, { reports.curve() }
  local folder, page, warnings = reports.write(study)
  tap.equal(warnings, {})
  tap.matches(page, '1 of 1 check failed</h2>.*<table class="data".*<img .*Build and machine')
  local links = 0
  for target in page:gmatch ' [hs]r[ec]f?="([^#"][^"]*)"' do
    tap.ok(reports.exists(folder .. "/" .. target), target)
    links = links + 1
  end
  tap.equal(links, 8, "three forms of the table, the picture three times, its data and script")
  tap.ok(not page:find "https?:" and not page:find "<script", "the page opens offline")
end)

tap.test("reduced and omitted studies say so", function()
  local folder, page = reports.write { reduced = "coarse mesh", tables = { TABLE } }
  tap.matches(page, "1 study reduced.*coarse mesh")
  tap.matches(cli.read(folder .. "/tables/case-errors.md"), "Reduced: coarse mesh")
  tap.matches(cli.read(folder .. "/tables/case-errors.tex"), "Reduced: coarse mesh")
  page = select(2, reports.write { not_run = "too long", reduced = "coarse mesh" })
  tap.matches(page, "1 study not run.*too long")
  tap.ok(not has(page, "1 study reduced"))
end)

tap.test("text stays text everywhere on the page", function()
  local text = "<q>"
  local document = reports.document {
    title = text, tier = text, reduced = text, notes = { text },
    checks = { { name = text, verdict = "fail", measured = text, expected = text, reason = text } },
    runs = { { parameters = { [text] = text }, status = text, breakdown = { cause = text } } },
    tables = { { id = text, title = text, caption = text, rows = { { text } },
      columns = { { label = text, group = text } } } },
    figures = { reports.curve { id = text, title = text, caption = text }, { id = text } },
  }
  for _, key in ipairs { "title", "tier", "command", "started" } do
    document[key] = text
  end
  for _, key in ipairs { "name", "title", "citation", "description" } do
    document.cases[1][key] = text
  end
  document.cases[1].studies[2] = { title = text, tier = text, reduced = text, not_run = text }
  document.build, document.cases[2] = { [text] = text }, document.cases[1]
  local page = cli.read((report.write(document, cli.tmpdir())))
  tap.ok(has(page, "&lt;q&gt;") and not has(page, text))
end)

tap.test("a stored document gives the same page and data", function()
  local document = reports.document { tables = { TABLE },
    figures = { reports.curve { series = { { x = { 1, 2, 3 }, y = { 0.1, 0 / 0, 1 / 3 } } } } } }
  local first, second = cli.tmpdir(), cli.tmpdir()
  report.write(document, first)
  report.write(json.decode(json.encode(document)), second)
  for _, name in ipairs { "/index.html", "/figures/case-curve.dat" } do
    tap.equal(cli.read(second .. name), cli.read(first .. name), name)
  end
end)

tap.test("a document that cannot be read is refused before the folder is touched", function()
  local folder, page = reports.write { tables = { TABLE } }
  local function refused(document, pattern)
    tap.fails(function() report.write(document, folder) end, pattern)
  end
  refused({}, "not a results document")
  refused({ format = "dropbench-results", version = 2 }, "version 2")
  refused(reports.document { pins = { { name = "p", relative = "wide" } } }, "relative must be a n")
  refused(reports.document(checks "good"), "cases%[1%].studies%[1%].checks%[1%].verdict must be")
  tap.equal(cli.read(folder .. "/index.html"), page)
  tap.ok(reports.exists(folder .. "/tables/case-errors.csv"))
end)

tap.test("a bad table or figure costs only itself", function()
  local _, page, warnings = reports.write {
    checks = checks("pass").checks,
    tables = { { columns = { {} }, rows = { { 1, 2 } } }, TABLE },
    figures = { reports.curve { series = { { x = { 1 }, y = {} } } } },
  }
  tap.matches(warnings[1], "rows%[1%] must be no longer")
  tap.matches(warnings[2], "series%[1%] must be a series with as many x as y")
  tap.matches(page, "1 check passed.*This table is missing.*case%-errors.csv.*figure is missing")
end)

tap.test("a new report replaces the last one's files and no others", function()
  local folder = reports.write { tables = { TABLE }, figures = { reports.curve() } }
  cli.write(folder .. "/tables/case-mine.csv", "mine")
  cli.write(folder .. "/index.html", "mine")
  local mine = { id = "mine", columns = TABLE.columns }
  local _, page, warnings = reports.write({ tables = { mine } }, folder)
  tap.ok(not reports.exists(folder .. "/figures/case-curve.svg"))
  tap.ok(not reports.exists(folder .. "/tables/case-errors.tex"))
  tap.equal(cli.read(folder .. "/tables/case-mine.csv"), "mine")
  tap.equal(cli.read(folder .. "/index.html"), "mine")
  tap.ok(has(page, "tables/case-mine-2.csv"))
  tap.matches(warnings[1], "was kept; the report is index%-2.html")
end)

tap.test("names become plain, distinct file names", function()
  local odd = { id = "../../A b", columns = TABLE.columns }
  local _, page = reports.write { tables = { odd, { id = "a/b", columns = TABLE.columns } } }
  tap.matches(page, '"tables/case%-a%-b.csv".*"tables/case%-a%-b%-2.csv"')
end)

tap.test("a folder that cannot be made is named", function()
  local file = cli.write(cli.tmpdir() .. "/file", "")
  tap.fails(function() reports.write({}, file .. "/report") end, "cannot make the folder .*/file")
end)

tap.test("without gnuplot the verdicts, data and scripts remain, and the page says why", function()
  local folder, study = cli.tmpdir(), checks "pass"
  study.figures = { reports.curve() }
  cli.write(folder .. "/results.json", json.encode(reports.document(study)))
  cli.write(folder .. "/write.lua", [[
    local results = require("dropbench.base.json").decode(io.open("results.json"):read "a")
    require("dropbench.report").write(results, ".")]])
  local run = cli.run { "lua", "write.lua", cwd = folder, env = { PATH = cli.tmpdir() } }
  tap.equal(run.status, 0, run.stderr)
  tap.matches(cli.read(folder .. "/index.html"), "1 check passed.*gnuplot could not be started")
  tap.ok(not reports.exists(folder .. "/figures/case-curve.svg"))
  tap.equal(cli.spawn { "gnuplot", "case-curve.gp", cwd = folder .. "/figures" }.status, 0)
  tap.matches(cli.read(folder .. "/figures/case-curve.svg"), "</svg>")
end)

tap.done()
