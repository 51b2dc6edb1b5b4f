-- Every Lua test rests on these assertions being able to fail.
local cli = require "support.cli"
local tap = require "support.tap"

local function run(code)
  local text = "local tap = require 'support.tap' " .. code .. " tap.done()"
  return cli.run { "lua", cli.write(cli.tmpdir() .. "/example.lua", text) }
end

for _, body in ipairs {
  "tap.ok(false)",
  "tap.equal(1, '1')",
  "tap.equal({ 1, { 2 } }, { 1, { 3 } })",
  "tap.equal({ 1, 2 }, { 1 })",
  "tap.equal({ 1 }, { 1, 2 })",
  "tap.near(1, 1.2, 0.1)",
  "tap.near(0 / 0, 1, math.huge)",
  "tap.near(nil, 0, 1)",
  "tap.matches('abc', '^b')",
  "tap.fails(function() end, '')",
  "tap.fails(function() error 'one' end, 'two')",
  "local _ = 'no assertion'",
} do
  tap.test("fails: " .. body, function()
    local result = run("tap.test('it', function() " .. body .. " end)")
    assert(result.status == 1, "the exit status hides the failure")
    tap.equal(result.stdout, "not ok 1 - it\n1..1\n")
  end)
end

tap.test("a file without tests fails", function()
  tap.equal(run("").status, 1)
end)

tap.test("a name cannot make a directive or another line", function()
  local result = run "tap.test('a # TODO\\nok 2', function() tap.ok(false) end)"
  tap.equal(result.stdout, "not ok 1 - a \\# TODO ok 2\n1..1\n")
end)

tap.done()
