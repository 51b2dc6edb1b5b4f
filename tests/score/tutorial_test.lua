-- The commands of the pages on scoring, as they stand there. Each `sh` block is one script; a `lua`
-- block that starts with "-- NAME.lua" is saved under that name.
local User = require "cli.user"
local cli = require "support.cli"
local lfs = require "lfs"
local manual = require "cli.manual"
local tap = require "support.tap"

local user = User.new()
assert(lfs.link(cli.source .. "/examples", user:path "examples", true))

local function shell(script)
  return cli.spawn { "sh", "-ec", 'dropbench() { "$PROGRAM" "$@"; }\n' .. script, cwd = user.folder,
    env = { PROGRAM = cli.program } }
end

local verdicts = {}
for _, name in ipairs { "scoring-tutorial.md", "scoring-external.md", "scoring.md" } do
  for _, block in ipairs(manual.blocks("docs/" .. name)) do
    if block.file then user:write(block.file, block.text) end
    if block.language == "sh" then
      tap.test(name .. ": " .. block.text:match "[^\n]*$", function()
        local result = shell(block.text)
        manual.expect(block.text, block.output, result)
        verdicts[#verdicts + 1] = result.stdout:match "\n# (%u%u%u%u: %d+ passed, %d+ failed)"
      end)
    end
  end
end

tap.test("second order passes every check, and first order fails every one", function()
  tap.equal({ verdicts[1], verdicts[2] },
    { "PASS: 16 passed, 0 failed", "FAIL: 0 passed, 16 failed" })
end)

tap.test("the velocity and the pressure expose a solver that has no surface tension", function()
  local result = shell [[
    sed 's/SIGMA = 1/SIGMA = 0/' examples/muscl.c >slack.c && cc -O2 slack.c -lm -o slack
    for n in 64 96; do ./slack start-$n.csv slack-$n.csv 0.125 2; done
    dropbench score droplet-convergence slack-*.csv t=0.125 --averages --expect-order 2 \
      --variable u]]
  tap.matches(result.stdout, "not ok 1 [^\n]*order of u", result.stderr)
end)

tap.done()
