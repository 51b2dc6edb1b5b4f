local checks = require "dropbench.study.checks"
local tap = require "support.tap"
local variants = require "dropbench.studies.variants"

-- A run to t = 1, or to a breakdown, whose curl errors grow at a given rate.
local function run(model, ch, rate, survived, fall_backs)
  local time = survived or 1
  local curl = { 0, rate * time / 2, rate * time }
  local series = { time = { 0, time / 2, time }, curl_l1 = curl, curl_l2 = curl,
    first_order_cells = fall_backs or { 0, 0, 0 } }
  return {
    parameters = { model = model, ch = ch }, time = time,
    breakdown = survived and { time = time, cause = "a density is not positive" },
    history = function(_, name) return series[name] end,
  }
end

-- The counts of the verdicts that `judge` gives on some runs.
local function verdicts(judge, ...)
  local list = {}
  judge({
    expect = function(_, ...) table.insert(list, checks.measurement(...)) end,
    check = function(_, ...) table.insert(list, checks.statement(...)) end,
    skip = function() table.insert(list, { verdict = "skip" }) end,
  }, ...)
  local counts = checks.tally(list)
  return { counts.pass, counts.fail, counts.skip }
end

local WEAK, POWELL = run("weak", nil, 9, 0.1), run("godunov-powell", nil, 5, 0.6)
local SLOW, FAST = run("glm", 10, 4), run("glm", 40, 1)

tap.test("the paper's ranking passes, each pair compared at the same time", function()
  tap.equal(verdicts(variants.expect_curl_ranking, { WEAK, POWELL, SLOW, FAST }), { 8, 0, 0 })
  tap.equal(verdicts(variants.expect_weak_fails_first, { WEAK, POWELL, SLOW }), { 1, 0, 0 })
end)

tap.test("more curl with cleaning, or with faster cleaning, fails", function()
  tap.equal(verdicts(variants.expect_curl_ranking, { POWELL, run("glm", 10, 6) }), { 0, 2, 0 })
  tap.equal(verdicts(variants.expect_curl_ranking, { SLOW, run("glm", 40, 4) }), { 0, 2, 0 })
end)

tap.test("a known laggard is excused against Godunov–Powell alone", function()
  local runs = { POWELL, run("glm", 10, 6), run("glm", 20, 5.5) }
  tap.equal(verdicts(variants.expect_curl_ranking, runs, nil, { [10] = "It lags." }), { 2, 2, 0 })
end)

tap.test("a known tie excuses that pair alone", function()
  local runs = { SLOW, run("glm", 20, 4.1), run("glm", 40, 4.2) }
  tap.equal(verdicts(variants.expect_curl_ranking, runs), { 0, 4, 0 })
  tap.equal(verdicts(variants.expect_curl_ranking, runs, { [20] = "They tie." }), { 0, 2, 0 })
end)

tap.test("a run that broke down sooner is not the better one", function()
  local broken = run("glm", 40, 1, 0.05)
  tap.equal(verdicts(variants.expect_curl_ranking, { POWELL, broken }), { 0, 2, 0 })
  tap.equal(verdicts(variants.expect_weak_fails_first, { WEAK, broken }, true), { 0, 1, 0 })
end)

tap.test("a variant that needed the fall-back first has not outlasted the weak model", function()
  local early, late = run("glm", 40, 1, nil, { 0, 3, 3 }), run("glm", 40, 1, nil, { 0, 0, 3 })
  tap.equal(verdicts(variants.expect_weak_fails_first, { WEAK, early }), { 0, 1, 0 })
  tap.equal(verdicts(variants.expect_weak_fails_first, { WEAK, late }), { 1, 0, 0 })
end)

tap.test("a weak model that survives fails, unless the runs are shortened", function()
  local runs = { run("weak", nil, 9), FAST }
  tap.equal(verdicts(variants.expect_weak_fails_first, runs), { 0, 1, 0 })
  tap.equal(verdicts(variants.expect_weak_fails_first, runs, true), { 0, 0, 1 })
end)

tap.done()
