local checks = require "dropbench.study.checks"
local tap = require "support.tap"
local util = require "dropbench.base.util"

local NAN, INF = 0 / 0, math.huge

local function verdict(value, criteria) return checks.measurement("x", value, criteria).verdict end

-- Criteria, values that meet them, and values that do not.
local EXAMPLES = {
  { { at_least = 2 }, { 2, 3 }, { 1.999 } },
  { { above = 2 }, { 2.001 }, { 2 } },
  { { at_most = 2 }, { 2, -3 }, { 2.001 } },
  { { below = 2 }, { 1.999 }, { 2 } },
  { { above = 0, below = 1 }, { 0.5 }, { 0, 1 } },
  { { near = 4, within = 0.5 }, { 3.5, 4.5 }, { 3.49, 4.51 } },
  { { near = -4, relative = 0.25 }, { -3, -5 }, { -2.99, -5.01, 4 } },
  { { near = 6, factor = 1.5 }, { 4, 9 }, { 3.99, 9.01, 0, -6 } },
  { { near = -6, factor = 1.5 }, { -4, -9 }, { -3.99, -9.01, 6 } },
}

tap.test("each criterion has two sides", function()
  for _, example in ipairs(EXAMPLES) do
    for _, value in ipairs(example[2]) do tap.equal(verdict(value, example[1]), "pass", value) end
    for _, value in ipairs(example[3]) do tap.equal(verdict(value, example[1]), "fail", value) end
  end
end)

tap.test("NaN, infinity and nothing fail, alone, in a list, or under a deviation", function()
  for _, example in ipairs(EXAMPLES) do
    local criteria, good = example[1], example[2][1]
    for _, bad in ipairs { NAN, INF, -INF, false, "1", {}, { good, NAN, good }, { NAN, good } } do
      tap.equal(verdict(bad, criteria), "fail")
      tap.equal(verdict(bad, util.merged(criteria, { deviation = "Known." })), "fail")
    end
    tap.equal(verdict(nil, criteria), "fail")
  end
  tap.equal(checks.statement("x", true, { measured = NAN }).verdict, "fail")
end)

tap.test("a bound or tolerance that is not finite passes nothing", function()
  for _, bad in ipairs { NAN, INF } do
    tap.equal(verdict(1, { at_most = bad }), "fail")
    tap.equal(verdict(1, { near = bad, relative = 1 }), "fail")
    tap.equal(verdict(1, { near = bad, factor = 2 }), "fail")
    tap.equal(verdict(1, { near = 1, within = bad }), "fail")
    tap.equal(verdict(1, { near = 1, factor = bad }), "fail")
  end
end)

tap.test("a list is judged by its worst value", function()
  local check = checks.measurement("x", { 1, 7, 3 }, { at_most = 5, unit = "Pa" })
  tap.equal({ check.verdict, check.value, check.measured, check.expected },
    { "fail", 7, "7 Pa (the worst of 3)", "at most 5 Pa" })
end)

tap.test("a near miss is printed with the digits that show it", function()
  local check = checks.measurement("x", 1.0000003, { near = 1, relative = 1e-7 })
  tap.equal({ check.measured, check.expected }, { "1.0000003", "within 1e-05% of 1" })
end)

tap.test("a deviation excuses a miss, and keeps its evidence", function()
  local criteria = { at_most = 1, reason = "Why.", deviation = "Evidence." }
  local check = checks.measurement("x", 2, criteria)
  tap.equal({ check.verdict, check.reason }, { "deviation", "Why. Deviation: Evidence." })
  tap.equal(verdict(0, criteria), "pass")
end)

tap.test("a check that could not fail is an error", function()
  tap.fails(function() verdict(1, { reason = "None." }) end, "needs a criterion")
  tap.fails(function() verdict(1, { at_lest = 2 }) end, "did you mean 'at_least'")
  tap.fails(function() verdict(1, { near = 1, above = 0 }) end, "needs a tolerance")
  tap.fails(function() verdict(1, { factor = 2 }) end, "needs 'near'")
  tap.fails(function() checks.statement("x", 0, {}) end, "true or false")
end)

tap.test("NaN does not vanish in a maximum or minimum", function()
  for _, extreme in ipairs { util.max, util.min } do
    for _, list in ipairs { { NAN, 1 }, { 1, NAN }, { 1, NAN, 2 }, {} } do
      tap.ok(extreme(list) ~= extreme(list))
    end
  end
  tap.equal({ util.min { 2, -1, 3 }, util.max { 2, -1, 3 } }, { -1, 3 })
end)

tap.done()
