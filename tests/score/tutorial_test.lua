-- The commands of the pages on scoring, as they stand there. Each `sh` block is one script; a `lua`
-- block that starts with "-- NAME.lua" is saved under that name.
local User = require "cli.user"
local cli = require "support.cli"
local lfs = require "lfs"
local tap = require "support.tap"

local user = User.new()
assert(lfs.link(cli.source .. "/examples", user:path "examples", true))

local function shell(script)
  return cli.spawn { "sh", "-ec", 'dropbench() { "$PROGRAM" "$@"; }\n' .. script, cwd = user.folder,
    env = { PROGRAM = cli.program } }
end

local verdicts = {}
for _, name in ipairs { "scoring-tutorial.md", "scoring-external.md", "scoring.md" } do
  for language, text in cli.read(cli.source .. "/docs/" .. name):gmatch "\n```(%l+)\n(.-)\n```" do
    if language == "lua" then user:write(assert(text:match "^%-%- (%S+%.lua)\n"), text) end
    if language == "sh" then
      tap.test(name .. ": " .. text:match "[^\n]*$", function()
        local result = shell(text)
        tap.equal({ result.status, result.stderr }, { text:find "# fails" and 1 or 0, "" },
          result.stdout)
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
