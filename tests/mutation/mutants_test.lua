-- The mutation run is too long for CI, but whether its mutants still apply is seen at once.
local cli = require "support.cli"
local planting = require "mutation.planting"
local tap = require "support.tap"

tap.test("every mutant changes its file in one place", function()
  for _, mutant in ipairs(require "mutation.mutants") do
    local source = cli.read(cli.source .. "/" .. mutant.file)
    local planted, reason = planting.apply(mutant, source)
    tap.ok(planted and planted ~= source, mutant.name .. ": " .. tostring(reason))
  end
end)

tap.test("every equivalent mutant does too, and has its reason", function()
  for _, mutant in ipairs(require "mutation.equivalent") do
    local planted, reason = planting.apply(mutant, cli.read(cli.source .. "/" .. mutant.file))
    tap.ok(planted and mutant.reason, mutant.text .. ": " .. tostring(reason))
  end
end)

tap.test("a text that is absent or ambiguous does not apply", function()
  local mutant = { file = "f", text = "a%", replacement = "%1" }
  tap.equal(planting.apply(mutant, "(a%)"), "(%1)")
  tap.matches(select(2, planting.apply(mutant, "a")), "not in f")
  tap.matches(select(2, planting.apply(mutant, "a% a%")), "more than once")
end)

tap.done()
