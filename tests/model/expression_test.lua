-- Expression graphs: their values, derivatives and sharing.
local expression = require "dropbench.model.expression"
local tap = require "support.tap"

local f = expression.math
local x, y = expression.variable "x", expression.variable "y"

-- Between them these use each operation, and meet each rule of simplification.
local FORMULAS = {
  function(a, b) return (a + b) * (a - b) / (1 + a * a) end,
  function(a, b) return 0 + a * 1 - 0 + (0 - b) / 1 + 0 * a + 0 / b - (a - a) + -1 * a * b end,
  function(a, b) return a + -b - -a * 3 - -(-b) - -a end,
  function(a, b) return a ^ 0 + a ^ 1 + b ^ 2 + a ^ 7 + b ^ -3 + a ^ 0.5 + b ^ -2.5 + a ^ 20 end,
  function(a, b) return a ^ 1.4 + 2 ^ b + a ^ b end,
  function(a, b) return f.sqrt(a * b) + f.exp(-a) * f.log(b) end,
  function(a, b) return f.sin(a * b) * f.cos(a - b) + f.atan(3 * a) + f.tanh(a - 2 * b) end,
  function(a, b) return f.abs(a - b) * a + f.min(a, b, 1) * b + 3 * f.max(a, b) + f.min(a, a) end,
  function(a, b) return f.if_less(a, b, a * a, a * b) + f.if_less(1, 2, a, b) end,
}
local POINTS = { { x = 0.7, y = 1.3 }, { x = 1.1, y = 0.4 } } -- on both sides of each kink

tap.test("a graph has the value of its formula on numbers", function()
  for i, formula in ipairs(FORMULAS) do
    for _, at in ipairs(POINTS) do
      tap.near(expression.evaluate(formula(x, y), at), formula(at.x, at.y), 1e-13, "formula " .. i)
    end
  end
end)

-- With this step, truncation and round-off of the difference are both below 1e-7.
tap.test("a derivative agrees with a central difference", function()
  local h = 1e-6
  for i, formula in ipairs(FORMULAS) do
    for _, at in ipairs(POINTS) do
      for _, way in ipairs { { "x", 1, 0 }, { "y", 0, 1 }, { { x = 0.5, y = -1 }, 0.5, -1 } } do
        local by, dx, dy = way[1], h * way[2], h * way[3]
        tap.near(expression.evaluate(expression.derivative(formula(x, y), by), at),
          (formula(at.x + dx, at.y + dy) - formula(at.x - dx, at.y - dy)) / (2 * h), 1e-7,
          "formula " .. i)
      end
    end
  end
end)

tap.test("a root of zero leaves a derivative finite, as in a fluid at rest", function()
  for _, graph in ipairs { f.sqrt(x * x + y * y), x ^ 1.5 } do
    tap.equal(expression.evaluate(expression.derivative(graph, "x"), { x = 0, y = 0 }), 0)
  end
end)

tap.test("a whole power is made of products, which take a negative base", function()
  for _, node in ipairs(expression.order { x ^ 20 + x ^ -101 }) do tap.ok(node.op ~= "pow") end
end)

tap.test("tanh keeps its digits near zero, and does not overflow", function()
  tap.near(f.tanh(1e-9) / 1e-9, 1, 1e-15)
  tap.near(f.tanh(math.log(2)), 3 / 5, 1e-15)
  tap.equal({ f.tanh(0), f.tanh(1e3), f.tanh(-1e3) }, { 0, 1, -1 })
end)

tap.test("equal nodes are one, and trivial ones are not made", function()
  tap.ok(rawequal(f.sqrt(x * y + 2), f.sqrt(x * y + 2.0)))
  tap.equal(#expression.order { (x + y) * (x + y) }, 4)
  tap.ok(rawequal((x * 1 + 0 * y) / 1, x))
  tap.equal(expression.derivative(f.exp(x) / x, "y").value, 0)
end)

tap.test("substitution puts graphs and numbers in the place of variables", function()
  local changed = expression.substitute(x * y + y, { x = y - 1, y = 3 })
  tap.equal(tostring(changed), "(((y - 1) * 3) + 3)")
  tap.equal(expression.variables { changed }, { y = true })
end)

tap.done()
