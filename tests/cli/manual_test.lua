-- The manual's examples work. A `lua` block that starts with "-- NAME.lua" is saved under that
-- name, and each line of an `sh` block is run.
local User = require "cli.user"
local catalogue = require "dropbench.catalogue"
local cli = require "support.cli"
local keys = require "dropbench.keys"
local tap = require "support.tap"

local function page(name) return cli.read(cli.source .. "/docs/" .. name) end

for _, name in ipairs { "writing-a-case.md", "commands.md", "nightly.md" } do
  local user = User.new()
  for language, text in page(name):gmatch "\n```(%l+)\n(.-)\n```" do
    if language == "lua" then user:write(assert(text:match "^%-%- (%S+%.lua)\n"), text) end
    for line in (language == "sh" and text or ""):gmatch "[^\n]+" do
      tap.test(name .. ": " .. line, function()
        local result = cli.spawn { "sh", "-c", 'dropbench() { "$PROGRAM" "$@"; }; ' .. line,
          cwd = user.folder, env = { PROGRAM = cli.program } }
        tap.equal({ result.status, result.stderr }, { 0, "" }, result.stdout)
      end)
    end
  end
end

tap.test("every common parameter and shipped case is documented", function()
  for _, key in ipairs(keys.names) do tap.ok(page("commands.md"):find("`" .. key .. "`"), key) end
  for _, name in ipairs(catalogue.names()) do
    tap.ok(page("cases.md"):find("\n## " .. name .. "\n", 1, true), name)
  end
end)

tap.done()
