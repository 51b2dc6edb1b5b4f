-- A user with an empty folder, for the tests of the commands.
local cli = require "support.cli"
local json = require "dropbench.base.json"
local tap = require "support.tap"

local User = {}
User.__index = User

-- A CFL number at which every scheme blows up within a few steps.
User.UNSTABLE = "cfl=20"

-- The folder starts with a copy of wave.lua.
function User.new()
  local user = setmetatable({ folder = cli.tmpdir() }, User)
  user:write("wave.lua", cli.read(cli.source .. "/tests/cli/wave.lua"))
  return user
end

function User:path(name) return self.folder .. "/" .. name end

function User:write(name, text) return cli.write(self:path(name), text) end

function User:read(name) return cli.read(self:path(name)) end

function User:read_json(name) return assert(json.decode(self:read(name))) end

function User:has(name) return cli.spawn { "test", "-e", self:path(name) }.status == 0 end

function User:run(...) return cli.run { cwd = self.folder, ... } end

-- The document that a command prints with --json, and how the command ended.
function User:json(...)
  local words = { ... }
  table.insert(words, "--json")
  local result = self:run(table.unpack(words))
  return assert(json.decode(result.stdout), result.stderr), result
end

-- Writes a case derived from wave.lua, with these Lua fields.
function User:derive(name, fields)
  self:write(name, ('return dropbench.derive("wave.lua", {\n%s\n})'):format(fields))
  return name
end

-- Writes a case with one study, whose body starts on line 2.
function User:study(body)
  return self:derive("case.lua", "studies = { { run = function(t) " .. body .. " end } }")
end

-- Asserts that a command is refused as bad input, with a message and no stack or output.
function User:refused(pattern, ...)
  local result, what = self:run(...), table.concat({ ... }, " ")
  tap.matches(result.stderr, pattern, what)
  tap.equal({ result.status, result.stdout }, { 2, "" }, what)
  tap.ok(not result.stderr:find "traceback", what)
end

return User
