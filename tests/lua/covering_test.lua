local covering = require "dropbench.maths.covering"
local tap = require "support.tap"

local function count_with(rows, a, x, b, y)
  local count = 0
  for _, row in ipairs(rows) do count = count + (row[a] == x and row[b] == y and 1 or 0) end
  return count
end

tap.test("every two values meet, in few combinations, and always the same", function()
  local choices = { a = { 1, 2, 3, 4 }, b = { 1, 2, 3, 4 }, c = { 1, 2, 3 }, d = { true, false },
    e = { "x", "y", "z" }, f = { 1, 2 }, g = { 5 } }
  local rows = covering.of(choices)
  for a, xs in pairs(choices) do
    for b, ys in pairs(choices) do
      for k = 0, a < b and #xs * #ys - 1 or -1 do
        tap.ok(count_with(rows, a, xs[k // #ys + 1], b, ys[k % #ys + 1]) > 0, a .. " with " .. b)
      end
    end
  end
  tap.ok(#rows <= 24, #rows .. " of 576, where 16 is the least")
  tap.equal(covering.of(choices), rows)
end)

tap.test("a group's parameters go together, and a single value is in every combination", function()
  tap.equal(covering.of { { { a = 1, b = 2 }, {} }, c = { 1, 2 }, d = "x" }, {
    { a = 1, b = 2, c = 1, d = "x" }, { a = 1, b = 2, c = 2, d = "x" }, { c = 1, d = "x" },
    { c = 2, d = "x" },
  })
  tap.equal(covering.of { a = { 1, 2 } }, { { a = 1 }, { a = 2 } })
  tap.equal(covering.of {}, { {} })
end)

tap.test("what would silently leave values out is refused", function()
  for pattern, choices in pairs {
    ["a has no values"] = { a = {} }, ["a must be a list without holes"] = { a = { 1, nil, 3 } },
    ["hole before its group 2"] = { nil, { {} } }, ["of tables"] = { { 1, 2 } },
    ["sets a twice"] = { { { a = 1 } }, a = { 1, 2 } }, ["needs a table"] = 3,
  } do
    tap.fails(function() covering.of(choices) end, pattern)
  end
end)

tap.done()
