-- Records of runs: made with --record, judged with --recorded, and used as baselines.
local User = require "cli.user"
local cli = require "support.cli"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local project = require "store.project"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local CLAIMS = [[
  { id = "small", quantity = "error", at_most = 0.1, name = "{run}" },
  { id = "falls", quantity = "error", over = "previous", below = 1, name = "{run}/{other}" },
  { id = "worst", quantity = "error", across = dropbench.max, at_most = 0.1, name = "all" },
  { id = "best", quantity = "error", runs = { cells = 8 }, name = "best",
    below = function(_, values) return values({ cells = 4 })[1] end },
  { id = "mean", quantity = "mean", runs = { cells = 4 }, near = 0.5, within = 0.1, name = "mean" },
]]

-- Its `measure` prints a line for each run that is solved.
local function write(user, changes)
  changes = util.merged({ claims = CLAIMS, parameters = "", setup = "", figures = "",
    study = "runs = { cells = { 4, 6, 8 } }" }, changes)
  return user:derive("case.lua", (([[
    parameters = { dim = 2, degree = 2, t_end = 0.02, interval = 0.005, $parameters },
    setup = function(_, setup) $setup return setup end,
    measure = function() io.stderr:write "solved\n" end,
    label = function(run) return "n" .. run.cells[1] end, sampling = { field = { samples = 7 } },
    studies = { { name = "s", $study } },
    quantities = {
      error = { of = function(run) return run:error("alpha1", "L2") end,
        pin = { relative = 0.01 } },
      mean = function(run) return run.observations[1].field.alpha1.values[2] - 0.19 end },
    claims = { $claims },
    figures = { { series = "kinetic_energy", cut = "alpha1", field = "alpha1" }, $figures }]]
  ):gsub("%$(%a+)", changes)))
end

local function verify(user, ...)
  local result = cli.run { cwd = user.folder, env = { PATH = "" }, "verify", "case.lua",
    "threads=1", "--json", ... }
  local study = assert(json.decode(result.stdout), result.stderr).cases[1].studies[1]
  return study, select(2, result.stderr:gsub("solved\n", "")), result
end

local function verdicts(study)
  return table.concat(util.map(study.checks, function(check)
    return check.name .. " " .. (check.not_run and "not run" or check.verdict)
  end), "; ")
end

local function record_of(cells) return ("runs/case/s_cells-%d.json"):format(cells) end

local user = User.new()
write(user)
local solved = verify(user, "--record")
local saved = util.map({ 4, 6, 8 }, function(cells) return user:read(record_of(cells)) end)
local ALL = "n4 pass; n6 pass; n8 pass; n6/n4 pass; n8/n6 pass; all pass; best pass; mean pass"

-- A new user with the same three records.
local function with_records(changes)
  local other = User.new()
  write(other, changes)
  assert(lfs.mkdir(other:path "runs") and lfs.mkdir(other:path "runs/case"))
  for i, cells in ipairs { 4, 6, 8 } do other:write(record_of(cells), saved[i]) end
  return other
end

local function edit(owner, cells, change)
  local record = owner:read_json(record_of(cells))
  change(record)
  owner:write(record_of(cells), json.encode(record))
end

tap.test("whole records give the same checks, pins, table and figures as the runs", function()
  local study, count = verify(with_records(), "--recorded")
  tap.equal({ verdicts(study), count }, { ALL, 0 })
  for _, part in ipairs { "checks", "pins", "tables" } do tap.equal(study[part], solved[part]) end
  tap.equal(#study.figures, 3)
  for i, figure in ipairs(study.figures) do
    for k, panel in ipairs(figure.panels or {}) do
      local exact = solved.figures[i].panels[k].values
      for n, value in ipairs(exact) do tap.near(panel.values[n], value, 1e-5) end
      panel.values = exact
    end
    if figure.colour then
      tap.near(figure.colour.range[2], solved.figures[i].colour.range[2], 1e-4)
      figure.colour.range = solved.figures[i].colour.range
    end
    tap.equal(figure, solved.figures[i])
  end
  tap.matches(table.concat(study.notes), "took 3 runs from records of commit " .. solved.commit
    :gsub("%p", "%%%0"))
  tap.ok(not saved[1]:find(user.folder, 1, true) and not saved[1]:find '"host"')
end)

tap.test("rewording a claim, or defining a quantity anew, costs no solving", function()
  local other = with_records { claims = [[{ id = "new", quantity = "error", above = 0.1,
    runs = { cells = 4 }, name = "reworded" }]] }
  local study, count = verify(other, "--record")
  tap.equal({ verdicts(study), count }, { "reworded fail", 0 })
  other:write("case.lua", (other:read("case.lua"):gsub('return run:error', "return 1 + run:error")))
  tap.equal(verdicts(verify(other, "--recorded")), "reworded pass")
end)

tap.test("a study is completed run by run, and a missing run never passes", function()
  local other = with_records()
  os.remove(other:path(record_of(4)))
  local study, count, result = verify(other, "--recorded")
  tap.equal({ verdicts(study), count, result.status }, { "n4 not run; n6 pass; n8 pass; "
    .. "n6/n4 not run; n8/n6 pass; all not run; best not run; mean not run", 0, 0 })
  tap.equal({ study.checks[1].verdict, study.checks[1].claims, study.lacks },
    { "skip", { "small" }, { "cells=4" } })
  tap.equal({ #study.figures[1].series, study.figures[1].caption },
    { 2, "Not in the records: n4." })
  study, count = verify(other, "--record", "--jobs", "2")
  tap.equal({ verdicts(study), count, other:has(record_of(4)) }, { ALL, 1, true })
end)

tap.test("a record counts only for the same run, and is not overwritten", function()
  for words, changes in pairs {
    ["its cfl is 0.9, not 0.5"] = { parameters = "cfl = 0.5" },
    ["its max_steps is unset, not 1"] = { parameters = "max_steps = 1" },
    ["its snapshots.*its list of output times"] = { figures = "{ cut = 'p', at = 0.01 }" },
    ["its gamma1 is 4, not 3"] = { setup = "setup.fluids.gamma1 = 3" },
    ["its boundaries"] = { setup = [[local walls = { "wall", "wall" }
      setup.boundaries = { walls, walls }]] },
    ["its initial alpha1"] = { setup = [[local wave = setup.solution
      function setup.initial(x, ...) return wave(x + 1e-4, ...) end]] },
    ["its exact alpha1"] = { setup = [[setup.initial = setup.solution
      function setup.solution(x, y, z) return setup.initial(x, y, z, 0) end]] },
  } do
    local study, count, result = verify(with_records(changes), "--recorded")
    tap.equal({ study.not_run, count, result.status }, { "None of its runs has a record.", 0, 1 })
    tap.matches(result.stderr, "s_cells%-4.json does not count: " .. words)
  end
  local other = with_records { setup = "setup.fluids.gamma1 = 4 + 1e-15" }
  tap.equal(verdicts(verify(other, "--recorded")), ALL)
  write(other, { parameters = "cfl = 0.5" })
  tap.equal({ select(2, verify(other, "--record")), other:read(record_of(4)) }, { 3, saved[1] })
end)

tap.test("a new figure is left out, until --record solves for it", function()
  local other = with_records { figures = "{ cut = 'p' }" }
  local study = verify(other, "--recorded")
  tap.equal({ verdicts(study), #study.figures }, { ALL, 3 })
  tap.matches(table.concat(study.notes), "Not drawn.*cut%-p")
  tap.equal(select(2, verify(other, "--record")), 3)
  local after, _, result = verify(other, "--recorded")
  tap.ok(#after.figures == 4 and not result.stderr:find "does not count", result.stderr)
end)

tap.test("a function gets its own observations exactly, and needs all its runs", function()
  local other = User.new()
  write(other, { claims = "", study = [[run = function(t)
    for _, variable in ipairs { "alpha1", "rho1" } do
      local run = t:run({ cells = 4 }, { observe = function(state)
        return { state:field(variable, { samples = 5 }), state:field("troubled"), 0 / 0 }
      end })
      local field, flat, nan = table.unpack(run.observations[1])
      t:expect(variable, field.values[2] + #flat.values, { above = 0 })
      t:check("NaN", nan ~= nan)
    end
  end]] })
  local made = verify(other, "--record", "--records", "kept")
  local study, count = verify(other, "--recorded", "--records", "kept")
  tap.equal({ study.checks, count }, { made.checks, 0 })
  tap.ok(#other:read "kept/case/s_cells-4.json" < 20000, "a flat picture takes no room")
  os.remove(other:path "kept/case/s_cells-4.2.json")
  study = verify(other, "--recorded", "--records", "kept")
  tap.equal({ study.not_run, study.checks }, { "There is no record of its run cells=4." })
end)

tap.test("a partial record gives what it holds, and nothing else", function()
  local other = with_records()
  edit(other, 4, function(record)
    record.partial, record.observations, record.run.errors = "Little is known.", {}, nil
    record.quantities = { error = { value = 0.2 } }
  end)
  local study = verify(other, "--recorded")
  tap.matches(verdicts(study), "^n4 fail; .* all fail; best pass; mean not run$")
  tap.matches(table.concat(study.notes), "1 record is partial. Little is known.")
end)

tap.test("the records are the paper tier's baselines", function()
  local other = with_records()
  local study, count, result = verify(other, "--tier", "paper", "--require-baselines")
  tap.equal({ study.baseline, count, result.status }, { "agrees", 3, 0 })
  tap.equal(other:run("baseline").status, 0)
  edit(other, 6, function(record) record.run.errors.alpha1.L2 = 1 end)
  study, count, result = verify(other, "--tier", "paper")
  tap.equal({ study.baseline, count, result.status }, { "differs", 3, 1 })
  tap.matches(study.checks[#study.checks].measured, "^1 of 3 quantities changed; 'n6: error'")
  edit(other, 4, function(record) record.made_for.tier = "paper" end)
  write(other, { parameters = "cfl = 0.5" })
  study, count, result = verify(other, "--tier", "paper", "--require-baselines")
  tap.equal({ study.baseline, count, result.status }, { "missing", 3, 1 })
  tap.matches(table.concat(study.notes), "does not count: its cfl is 0.9")
end)

tap.test("a broken or later record is refused by name", function()
  local other = with_records()
  for words, change in pairs {
    ["a record of version 2"] = function(record) record.version = 2 end,
    ["run.time must be a finite number"] = function(record) record.run.time = "soon" end,
    ["series.steps must be as long"] = function(record) table.remove(record.series.steps) end,
    ["a picture's repeats must be"] = function(record)
      record.observations[1].field.alpha1.repeats = { 1 }
    end,
  } do
    other:write(record_of(4), saved[1])
    edit(other, 4, change)
    other:refused("s_cells%-4.json: " .. words, "verify", "case.lua", "--recorded")
  end
  other:write(record_of(4), saved[1]:sub(1, 200))
  other:refused("s_cells%-4.json: not a record", "verify", "case.lua", "--tier", "paper")
  other:refused("none at 'nowhere'", "verify", "case.lua", "--recorded", "--records", "nowhere")
end)

local function shipped(...)
  local result = cli.run { cwd = user.folder, env = { PATH = "" }, "verify", "--tier", "paper",
    "--recorded", "--json", ... }
  return project.studies(assert(json.decode(result.stdout), result.stderr)), result
end

tap.test("a record does not serve another sampling, a new parameter or a tiny change", function()
  local own = User.new()
  local base = { study = "runs = { cells = 4 }",
    claims = "{ id = 'small', quantity = 'error', at_most = 0.1, name = 'a' }" }
  write(own, base)
  verify(own, "--record")
  local function counts(changes, sampling)
    write(own, util.merged(base, changes))
    if sampling then own:write("case.lua", (own:read("case.lua"):gsub("samples = 7", sampling))) end
    local _, _, result = verify(own, "--recorded")
    return result.status == 0
  end
  tap.ok(counts { parameters = "gained = 1" })
  own:write(record_of(4), (own:read(record_of(4)):gsub('"kapila":%s*"true",', "")))
  tap.ok(counts {}, "a record from before a key existed is of that key's default")
  tap.ok(not counts { parameters = "kapila = false" })
  tap.ok(not counts { parameters = "gained = 1", study = "runs = { cells = 4, gained = 2 }" })
  tap.ok(not counts({}, "samples = 7, lower = { 0.5, 0 }"))
  tap.ok(not counts { setup = [[local wave = setup.solution
    function setup.initial(x, y) -- at one node, the centre of the first cell
      return dropbench.merged(wave(x, y, 0, 0),
        math.abs(x - 0.125) + math.abs(y - 0.125) < 1e-9 and { p = 2 } or nil)
    end]] })
end)

-- An error in a quantity of a partial record would be a skip, which CI alone would not notice.
tap.test("the shipped records decide as many checks as they did when they were added", function()
  local studies, result = shipped("droplet-transport", "ellipse-oscillation")
  tap.ok(result.status == 0 and not result.stderr:find "%.json", result.stderr)
  for name, least in pairs { ["2d-32"] = 32, ["3d-two-cycles"] = 24, ["pair-24"] = 8,
    ["thin-50"] = 2 } do
    tap.ok(#util.filter(studies[name].checks, function(check)
      return check.verdict ~= "skip"
    end) >= least, name)
  end
end)

tap.test("a shipped record that no longer counts is a failure", function()
  local other = User.new()
  project.shell(other, 'mkdir runs; cp -r "$FROM" runs; sed -i \'s/"cfl":"0.9"/"cfl":"0.8"/\' '
    .. "runs/*/thin-50*", { FROM = cli.source .. "/reference/runs/ellipse-oscillation" })
  local studies, result = shipped("ellipse-oscillation", "--study", "thin-50", "--records",
    other:path "runs")
  tap.equal({ verdicts(studies["thin-50"]), result.status }, { "its records still count fail", 1 })
  tap.matches(studies["thin-50"].checks[1].measured, "its cfl is 0.8, not 0.9")
end)

tap.done()
