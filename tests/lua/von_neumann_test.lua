-- Growth factors against the closed forms for the lowest degrees.
local tap = require "support.tap"
local von_neumann = require "dropbench.maths.von_neumann"

local ACCURACY = 2e-4 -- ‖Gⁿ‖ is within a factor 25 of ρⁿ, and n is 16384

tap.test("first order upwind grows by 2ν − 1 above ν = 1", function()
  tap.near(von_neumann.growth(0, 0.7), 1, ACCURACY)
  tap.near(von_neumann.growth(0, 1.2), 1.4, ACCURACY)
end)

tap.test("a uniform slope of degree 1 grows by |1 − 6ν|, above ν = 1/3", function()
  tap.near(von_neumann.growth(1, 0.33), 1, ACCURACY)
  tap.near(von_neumann.growth(1, 0.35), 1.1, ACCURACY)
end)

tap.done()
