-- What the manual says of the stable step is what the solver does.
local cli = require "support.cli"
local json = require "dropbench.base.json"
local tap = require "support.tap"

local function unstable_degrees(cfl)
  local found = {}
  for degree = 0, 9 do
    local run = json.decode(cli.run { "run", "stability", "degree=" .. degree, "cfl=" .. cfl,
      "max_steps=400", "threads=1", "--json" }.stdout)
    found[#found + 1] = run.growth > 100 and tostring(degree) or nil
  end
  return table.concat(found, " ")
end

tap.test("the manual names the degrees at which CFL 1 is unstable", function()
  local page = cli.read(cli.source .. "/docs/cases/stability.md")
  local named = page:match "`cfl=1` is unstable for N = ([^.]*)"
  tap.equal(unstable_degrees(1), (named:gsub("%D+", " ")))
end)

tap.test("every degree is stable at the CFL number that the key's description gives", function()
  local promised = cli.run { "list", "stability" }.stdout:match "is stable up to ([%d.]+)"
  tap.equal(unstable_degrees(promised), "")
end)

tap.done()
