-- The reproduction, drawn from small stored results.
local cli = require "support.cli"
local csv = require "dropbench.base.csv"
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

local THIN = "With half the thickness"

local function thin(name, changes, period)
  return document("ellipse-oscillation", util.merged({
    name = name, checks = { check("Godunov–Powell: period", 1.339, period) },
  }, changes))
end

-- Returns the line of the claim that starts so, the page, the folder and the outcome.
local function drawn(start, ...)
  local folder = cli.tmpdir()
  local outcome = reproduction.write({ ... }, folder)
  local lines = util.filter(outcome.claims, function(line) return line.claim:find(start) == 1 end)
  tap.equal(#lines, 1, start)
  return lines[1], cli.read(outcome.page), folder, outcome
end

tap.test("a claim is reproduced by the paper's study, with the stored value", function()
  local line, page = drawn(THIN, thin "thin-50", thin("thin-25", { reduced = "Coarse." }))
  tap.equal({ line.verdict, line.result, line.limits },
    { "reproduced", "Period: 1.339 (expected a band).", "" })
  tap.equal(line.command, "dropbench verify ellipse-oscillation --tier paper --study thin-50")
  tap.ok(has(page, "**✓ Reproduced.** Period: 1.339"))
end)

tap.test("a reduced study says so, and what the full one costs", function()
  local line = drawn(THIN, thin("thin-25", { reduced = "Coarse." }))
  tap.equal({ line.verdict, line.limits },
    { "reduced", "Reduced: Coarse. In full it needs about 2 h 0 min on one core." })
  tap.matches(line.command, "%-%-tier nightly %-%-study thin%-25$")
  tap.matches(line.full_command, "thin%-50$")
end)

tap.test("a failed check and a known deviation both deviate, whatever a lesser run says", function()
  local line, page, _, outcome = drawn(THIN, thin("thin-50", nil, { verdict = "fail" }),
    thin "thin-25")
  tap.equal({ line.verdict, outcome.failed }, { "deviates", true })
  tap.ok(has(line.result, "1.339 (expected a band). The cause is not established."), line.result)
  tap.matches(page, "| ellipse%-oscillation/thin%-50 | failed ")
  line, _, _, outcome = drawn(THIN,
    thin("thin-50", nil, { verdict = "deviation", deviation = "The box is small." }))
  tap.equal({ line.verdict, outcome.failed }, { "deviates", false })
  tap.ok(has(line.result, "The box is small."))
end)

tap.test("a miss on which no claim rests is listed too", function()
  local _, page = drawn(THIN, document("shock-tube",
    { name = "sod", checks = { check("a plateau", 2, { verdict = "fail" }) } }))
  tap.matches(page, "| shock%-tube/sod | failed +| a plateau: 2")
end)

tap.test("a study that ended in an error deviates, and the error's path is not shown", function()
  local problem = "/home/someone/case.lua:3: oops"
  local stored = thin("thin-50", { error = problem })
  table.insert(stored.cases[1].studies[1].checks,
    { name = "the study runs to its end", verdict = "fail", measured = problem })
  local line, page = drawn(THIN, stored)
  tap.equal(line.verdict, "deviates")
  tap.ok(not has(page, "someone"))
end)

tap.test("what is missing, skipped, overridden, filtered or not shipped is not run", function()
  local foreign = thin "thin-50"
  foreign.cases[1].shipped = nil
  for why, stored in pairs {
    ["^It needs about 2 h"] = thin("thin-50", { not_run = "It was not selected." }),
    ["lacks a check"] = thin("thin-50", nil, { verdict = "skip" }),
    ["it lacks a check"] = thin("thin-50", nil, { name = "an older name" }),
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

tap.test("of two results the later counts, and each study has its own build", function()
  local old = thin("thin-50", { started = "2029-01-01T00:00:00Z" }, { verdict = "fail" })
  local other = document("young-laplace", { name = "jump", seconds = 75,
    checks = { check("order of the excess", 2), check("k = 1: excess over Laplace's", 1) },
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

tap.test("the tables hold the published values, and ours only where they are stored", function()
  local _, page, folder = drawn(THIN, document("droplet-convergence", { name = "dg", checks = {
    check("P2P2 on 48²: L1 error of α1", 8e-3), check("P2P2: order of ρE in L∞", 7.77),
    check("P2P2 on 64²: L1 error of α1", 4.5e-3, { verdict = "fail" }),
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

local function transport(name, runs, more)
  return document("droplet-transport", util.merged({ name = name, runs = runs, checks = {
    { name = "the weak model breaks down first", verdict = "pass" },
  } }, more))
end

-- A run to so many cycles, which needs the fall-back after `unaided` of them.
local function run(model, cycles, unaided)
  return { case = "droplet-transport", time = cycles * 1e-3, first_order_cells = unaided and 5,
    parameters = { model = model, dim = 2, cells = 16, degree = 5, time_order = 4, cfl = 0.9,
      dmp_floor = 1e-4, dmp_variables = "primitive", sigma = 60, radius = 3e-3 },
    errors = { p = { Linf = 1 } },
    series = { time = { 0, (unaided or 1) * 1e-3, cycles * 1e-3 }, curl_l1 = { 1, "nan", 2 },
      first_order_cells = { 0, 0, unaided and 5 or 0 }, total_rhou = { 1, 1, 2 },
      total_rhov = { 1, 1, 1 }, total_rhoE = { 1, 1, 1 } } }
end

local function variants(weak, powell)
  return { run("weak", weak), run("godunov-powell", 20, powell), run("glm", 20) }
end

tap.test("survival is judged from the stored runs, and the line names the departures", function()
  local claim = "On 16², Godunov–Powell fails"
  local line = drawn(claim, transport("2d-16", variants(3, 14)))
  tap.equal(line.verdict, "reproduced")
  tap.ok(has(line.result, ": 14 (expected within 30% of 13)"), line.result)
  tap.equal(line.departures,
    "order 4 in time; detector on primitive variables; fall-back to first order in 1 of 3 runs")
  tap.equal(drawn(claim, transport("2d-16", variants(3))).verdict, "deviates")
end)

tap.test("a claim on two studies needs both, and compares them", function()
  local claim, coarse = "On 32², the weak model", transport("2d-16", variants(3))
  tap.equal(drawn(claim, coarse).verdict, "not_run")
  tap.equal(drawn(claim, coarse, transport("2d-32", variants(2))).verdict, "reproduced")
  tap.equal(drawn(claim, coarse, transport("2d-32", variants(4))).verdict, "deviates")
end)

tap.test("a printed form that a study shows to be wrong deviates", function()
  local function with(printed)
    return drawn("The matrix C1", document("hyperbolicity", { name = "eigenvectors", checks = {
      check("Godunov–Powell: error of the corrected matrix C1", 0),
      check("Godunov–Powell: error of C1 as printed", printed),
    } })).verdict
  end
  tap.equal({ with(0.01), with(0), with(nil) }, { "deviates", "reproduced", "not_run" })
end)

local function cuts(title)
  local figures = util.map({ "cut-p", "cut-b1" }, function(id)
    return reports.curve { id = id, title = title }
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

-- Merges documents into a folder, and returns the line of the claim that starts so, and the page.
local function merged_into(folder, start, ...)
  local outcome, warnings = reproduction.write({ ... }, folder, true)
  return util.filter(outcome.claims, function(line) return line.claim:find(start) == 1 end)[1],
    cli.read(outcome.page), outcome, table.concat(warnings, "\n")
end

local function rows(study, mesh, value)
  return document("droplet-convergence",
    { name = study, checks = { check(mesh .. ": L1 error of α1", value) } })
end

tap.test("results that are merged one by one give what they give together", function()
  local stored = {
    cuts "Cuts", thin("thin-50", nil, { verdict = "fail" }), transport("2d-16", variants(3, 14)),
    rows("weno", "P0P2 on 128²", 0.04), rows("dg", "P2P2 on 48²", 8e-3),
    thin("thin-25", { reduced = "Coarse." }), rows("coarse", "P2P2 on 48²", 9e-3),
  }
  local _, together, whole = drawn(THIN, table.unpack(stored))
  local folder, page, outcome = cli.tmpdir(), nil, nil
  for _, each in ipairs(stored) do _, page, outcome = merged_into(folder, THIN, each) end
  tap.ok(has(page, "4.00e−2") and has(page, "8.00e−3"), "each study's rows are in Table 2")
  local function figures_on(text) return text:match "### Table 1.-## A shock" end
  tap.ok(figures_on(page) == figures_on(together), "the tables and figures are the same")
  for _, claim in ipairs { THIN, "On 16², Godunov–Powell fails" } do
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

tap.test("a line on two studies is not drawn from one of them", function()
  local claim = "On 32², the weak model"
  local coarse, fine = transport("2d-16", variants(3)), transport("2d-32", variants(2))
  local _, _, folder = drawn(claim, coarse)
  local line = merged_into(folder, claim, fine)
  tap.equal(line.verdict, "not_run")
  tap.matches(line.limits, "2d%-16 is stored, but its results were not given")
  tap.equal(merged_into(folder, claim, coarse, fine).verdict, "reproduced")
  local before = contents(folder)
  tap.fails(function() merged_into(folder, claim, fine) end,
    "give the results of droplet%-transport/2d%-16 too")
  tap.equal(contents(folder), before)
end)

tap.test("a damaged, foreign or later record is refused, and so is a missing figure", function()
  local _, _, folder = drawn(THIN, cuts "Cuts")
  local path = folder .. "/record.json"
  local good = cli.read(path)
  for why, text in pairs {
    ["is not the record of a reproduction"] = good:sub(1, 500),
    ["of version 2"] = good:gsub('"version":1', '"version":2'),
    ["plates%[1%].pictures%[1%].path must be"] = good:gsub("figures/fig02", "../fig02", 1),
    ["studies must be a list that has"] = good:gsub('"id":"', '"id":"x'),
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

tap.done()
