-- Bad requests for samples. The case `measurements` holds the values against closed forms.
local fixtures = require "solver.fixtures"
local tap = require "support.tap"

tap.test("a short point and an unknown variable are refused", function()
  local solver = fixtures.new(2, { initial = fixtures.smooth })
  tap.fails(function() solver:sample({ { 1 } }, { "p" }) end, "point 1 must be a list of 2")
  tap.fails(function() solver:sample({ { 1, 1 } }, { "q" }) end, "no variable 'q'")
end)

tap.done()
