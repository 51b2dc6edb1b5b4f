-- A user's claims, quantities and figures as records.
local User = require "cli.user"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local user = User.new()

-- The quantity `size` is the number of cells, so every verdict is known in advance.
local function write(records, runs)
  return user:derive("case.lua", ([[
    studies = { { name = "s", runs = %s } }, label = function(run) return "n" .. run.cells[1] end,
    quantities = { size = { unit = "cells", of = function(run) return run.cells[1] end,
      pin = { within = 0.5, runs = { cells = 4 } } } }, %s]]):format(
    runs or "{ cells = { 4, 6, 8 } }", records))
end

local function verified(records, runs)
  local results, result = user:json("verify", write(records, runs))
  return results.cases[1].studies[1], result
end

local function verdicts(claim)
  return table.concat(util.map(verified("claims = { { id = 'c', " .. claim .. " } }").checks,
    function(check) return check.name .. " " .. check.verdict end), "; ")
end

tap.test("checks, pins, the table and figures follow from the records", function()
  local study = verified [[
    claims = { { id = "small", quantity = "size", runs = { cells = { 4, 8 } }, below = 5 } },
    figures = { { where = "Fig. 1", cut = "alpha1", at = 0.05 }, { cut = "alpha1", at = 0.05 } }]]
  tap.equal(util.map(study.checks, function(check)
    return { check.name, check.verdict, check.expected, check.claims }
  end), { { "n4: size", "pass", "below 5 cells", { "small" } },
    { "n8: size", "fail", "below 5 cells", { "small" } } })
  tap.equal(study.pins, { { name = "n4: size (cells)", value = 4, within = 0.5 } })
  tap.equal(util.map(study.tables[1].rows, function(row) return row[3] end), { 4, 6, 8 })
  tap.equal({ #study.figures, study.figures[1].shows, study.runs[1].parameters.snapshots },
    { 1, { "Fig. 1" }, { 0.05 } })
end)

tap.test("list shows the claims and the quantities", function()
  write "claims = { { id = 'c', where = 'Fig. 1', says = 'So.', quantity = 'finishes' } }"
  tap.matches(user:run("list", "case.lua").stdout,
    "\nClaims\n  c %(Fig. 1%): So.\n\nQuantities\n  finishes: .*\n  size: size %(cells%)\n")
end)

tap.test("a quantity can name one of a run's results", function()
  tap.equal(verdicts [[quantity = { of = "steps" }, over = "previous", above = 1, name = "{run}"]],
    "n6 pass; n8 pass")
  tap.equal(verdicts [[quantity = { of = "stpes" }, runs = { cells = 4 }, above = 0, name = "a"]],
    "a fail")
end)

tap.test("a claim can compare runs", function()
  tap.equal(verdicts [[quantity = "size", over = "previous", near = 1.5, within = 0,
    name = "{run}/{other}"]], "n6/n4 pass; n8/n6 fail")
  tap.equal(verdicts [[quantity = "size", over = { cells = 8 }, at_most = 0.5, name = "{run}"]],
    "n4 pass; n6 fail")
  tap.equal(verdicts [[quantity = "size", runs = { cells = 4 }, against = { cells = 16 },
    near = 0.25, within = 0, name = "a"]], "a pass")
  tap.equal(verdicts [[quantity = "size", across = dropbench.max, below = 8]], "size fail")
  tap.equal(verdicts [[quantity = "size", runs = { cells = { 4, 8 } },
    above = function(_, values) return values({ cells = 6 })[1] end]],
    "n4: size fail; n8: size pass")
end)

tap.test("a claim can judge each family of meshes, and pin what it checks", function()
  local study = verified([[claims = { { id = "c", quantity = "size", pin = { within = 0.1 },
    per_family = dropbench.orders.fit, within = 1e-9,
    near = function(run) return run.parameters.degree == 1 and -run.cells[1] / 8 or 0 end } }]],
    "{ degree = { 1, 2 }, cells = { 6, 8 } }")
  tap.equal(util.map(study.checks, function(check) return check.name .. " " .. check.verdict end),
    { "P1P1: size pass", "P2P2: size fail" })
  tap.equal(study.pins[2].name, "P2P2: size")
  tap.near(study.pins[2].value, -1, 1e-9)
end)

tap.test("a ratio is taken with the run that is otherwise the same", function()
  local study = verified([[claims = { { id = "c", quantity = "size", runs = { degree = 2 },
    over = { degree = 1 }, near = 1, within = 0 } }]], "{ degree = { 1, 2 }, cells = { 4, 8 } }")
  tap.equal(util.map(study.checks, function(check) return check.value end), { 1, 1 })
end)

tap.test("no figure is dropped in silence", function()
  local study = verified([[figures = { { cut = "p", runs = { t_end = 0.02 } },
    { cut = "p", runs = { t_end = 0.1 } }, { id = "late", cut = "p", at = 0.05 },
    { id = "never", cut = "p", at = 1 } }, claims = { { id = "c", quantity = "finishes" } }]],
    "{ t_end = { 0.02, 0.1 }, snapshots = { 0.01 } }")
  tap.equal(util.map(study.figures, function(figure) return figure.id end),
    { "s-cut-p-1", "s-cut-p-1-2", "s-cut-p-2", "s-late-p-1" })
  tap.matches(table.concat(study.notes), "never%-p%-1 is not drawn")
end)

tap.test("a value or a bound that is missing fails", function()
  tap.equal(verdicts [[quantity = "size", runs = { cells = 4 }, above = 0,
    below = function() end]], "n4: size fail")
  tap.equal(verdicts [[quantity = function(run) return run.cells[1] < 8 and 1 or nil end,
    across = dropbench.max, below = 2]], "value fail")
  local study = verified("claims = { { id = 'c', quantity = 'finishes' } }",
    "{ cfl = { 0.9, 20 }, t_end = 5 }")
  tap.equal({ study.checks[1].verdict, study.checks[2].verdict }, { "pass", "fail" })
end)

tap.test("a deviation excuses a miss only within its own band, and for its own runs", function()
  tap.equal(verdicts [[quantity = "size", below = 5, deviation = { below = 7, why = "So." }]],
    "n4: size pass; n6: size deviation; n8: size fail")
  tap.equal(verdicts [[quantity = "size", below = 5,
    deviation = { runs = { cells = 8 }, below = 9, why = "So." }]],
    "n4: size pass; n6: size fail; n8: size deviation")
  local results = user:json("verify", user:study [[
    local known = { at_least = 2, at_most = 3, why = "So." }
    for _, list in ipairs { { 0, 2.5 }, { 2.5, -2.5 }, { 0 / 0 } } do
      t:expect("a", list, { near = 0, within = 1, deviation = known })
    end]])
  tap.equal(util.map(results.cases[1].studies[1].checks, function(check) return check.verdict end),
    { "deviation", "fail", "fail" })
end)

tap.test("claims that share a test share its check", function()
  local study = verified [[claims = {
    { id = "a", runs = { cells = 4 }, { quantity = "size", below = 5 }, { quantity = "finishes" } },
    { id = "b", runs = { cells = 4 }, quantity = "size", below = 5 } }]]
  tap.equal(util.map(study.checks, function(check) return check.claims end),
    { { "a", "b" }, { "a" } })
end)

tap.test("a function's check takes the band of its claim", function()
  local results = user:json("verify", user:derive("case.lua", [[
    claims = { { id = "c", studies = "f", below = 5, reason = "Why." } },
    studies = { { name = "f", run = function(t)
      t:expect("a", 6, { claim = "c" })
      t:expect("b", 6, { claim = "c", below = 7 })
    end } }]]))
  local a, b = table.unpack(results.cases[1].studies[1].checks)
  tap.equal({ a.verdict, a.reason, a.claims, b.verdict }, { "fail", "Why.", { "c" }, "pass" })
end)

tap.test("a claim that its study leaves unchecked, or that cannot judge, does not pass", function()
  for pattern, claim in pairs {
    ["the claim c names this study, which makes no check of it"] = "below = 1",
    ["c: its only study lacks the runs"] = "{ quantity = 'finishes' }, "
      .. "{ quantity = 'finishes', runs = { cells = 5 } }",
    ["c: a quantity that is true or false takes no band"] = "quantity = 'finishes', below = 1",
    ["c: a quantity that is a number needs a band"] = "quantity = function() return 1 end",
  } do
    local results, result = user:json("verify", user:derive("case.lua", [[
      studies = { { name = "s", run = function(t) t:judge(t:run {}) end } },
      claims = { { id = "c", studies = "s", ]] .. claim .. " } }"))
    tap.equal(result.status, 2)
    tap.matches(results.cases[1].studies[1].error, pattern)
  end
end)

tap.test("a slip in a record is refused before any run, with its place", function()
  for pattern, claim in pairs {
    ["claim c: unknown quantity 'sise'"] = "quantity = 'sise', below = 1",
    ["unknown parameter 'cell'"] = "quantity = 'size', runs = { cell = 4 }, below = 1",
    ["unknown study 't'"] = "quantity = 'size', studies = 't', below = 1",
    ["'belwo'"] = "quantity = 'size', belwo = 1",
    ["has the runs for its test 1"] = "quantity = 'size', runs = { cells = 5 }, below = 1",
    ["for its test 2"] = "below = 9, quantity = 'size', {  runs = { cells = 4 } },"
      .. "{ over = { cells = 5 } }",
    ["'over' and 'across'"] = "quantity = 'size', over = 'previous', across = type, below = 1",
    ["deviation needs the field 'why'"] = "quantity = 'size', below = 1, deviation = { below = 2 }",
    ["the bound below of the claim c is nil"] = "quantity = 'size', above = 0, below = math.most",
    ["bound above of"] = "quantity = 'size', { below = 9 }, { below = 9, above = math.least }",
    ["needs a 'quantity'"] = "below = 1",
    ["two claims have the id 'c'"] = "quantity = 'finishes' }, { id = 'c', quantity = 'finishes'",
  } do
    user:refused("case.lua.*" .. pattern, "verify",
      write("claims = { { id = 'c', " .. claim .. " } }"))
  end
end)

tap.test("the shift of the centre is right after it has wrapped round the box", function()
  local results = user:json("verify", user:study [[
    local run = t:run { dim = 2, cells = 4, u = 3, t_end = 0.5, interval = 0.1 }
    t:expect("shift", require("dropbench.studies.readings").shift(run),
      { near = 3 * 0.5, relative = 1e-12 })]])
  tap.equal(results.cases[1].studies[1].checks[1].verdict, "pass")
end)

tap.done()
