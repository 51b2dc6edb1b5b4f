-- The command line. Each command is a module in commands/ with a name, a summary,
-- configure(argparse command) and run(arguments) -> exit status.
local argparse = require "argparse"
local failure = require "dropbench.base.failure"
local script = require "dropbench.problem.script"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local cli = {}

local COMMANDS = {
  "list", "run", "sweep", "verify", "examine", "exact", "export", "score", "report", "history",
  "baseline", "bench",
}
local WITH_PARAMETERS = {
  run = true, sweep = true, verify = true, examine = true, exact = true, export = true,
  score = true,
}
local WITH_RESULTS = { verify = true, examine = true, sweep = true, score = true, report = true }
local BAD_INPUT, STOPPED = 2, 75

---@param names string[] the commands to load
---@return table parser
local function new_parser(names)
  local parser = argparse("dropbench")
    :description("Verification of high-order schemes for compressible flow with surface tension.")
    :epilog("'dropbench COMMAND --help' describes a command.\n"
      .. "'dropbench lua FILE' runs a Lua script with dropbench's modules.\n"
      .. "Exit status: 0 success, 1 a failed check or a breakdown, 2 bad usage or input,\n"
      .. "75 stopped by a signal or --max-wall; the same command then resumes.")
    :command_target("command")
    :help_max_width(100)
    :usage_max_width(100)
  parser:flag("--version", "Show the version and exit."):action(function()
    print("dropbench " .. system.build().version)
    os.exit(0)
  end)
  for _, name in ipairs(names) do
    local module = require("dropbench.commands." .. name)
    local command = parser:command(module.name):summary(module.summary):description(module.summary)
    module.configure(command)
    command:flag("--traceback", "Show the Lua stack with an error.")
  end
  return parser
end

---The parser would take a negative value for an option of its own.
---@param words string[]
---@return string[] with "--last", "-1" as "--last=-1"
local function with_values_joined(words)
  local joined = {}
  for _, word in ipairs(words) do
    if word:find("^%-%.?%d") and (joined[#joined] or ""):find("^%-%-[%a-]+$") then
      word = table.remove(joined) .. "=" .. word
    end
    joined[#joined + 1] = word
  end
  return joined
end

---@param complaint string the parser's
---@param name string? of the command
local function refuse_usage(complaint, name)
  local key = WITH_PARAMETERS[name] and complaint:match("^unknown option '%-%-([%a][%w_-]*)'$")
  failure.input("%s%s\nSee 'dropbench %s--help'.", complaint,
    key and ("; a parameter is written %s=VALUE"):format((key:gsub("%-", "_"))) or "",
    name and name .. " " or "")
end

---@param words string[]
---@return integer status
local function dispatch(words)
  local name = words[1]
  local known = util.index_of(COMMANDS, name)
  if name == "help" or name == "version" then
    failure.unknown("command", name, { "--" .. name })
  elseif name and not known and name:sub(1, 1) ~= "-" then
    failure.unknown("command", name, COMMANDS)
  end
  local parser = new_parser(known and { name } or COMMANDS)
  if not name then
    io.stderr:write(parser:get_help(), "\n")
    return BAD_INPUT
  end
  local ok, arguments = parser:pparse(with_values_joined(words))
  if not ok and WITH_RESULTS[name] then
    local superseded = require "dropbench.store.superseded"
    superseded.mark(superseded.named(words), words, arguments)
  end
  if not ok then refuse_usage(arguments, known and name) end
  if arguments.json then script.divert_output() end
  arguments.command_line = words
  local status = require("dropbench.commands." .. arguments.command).run(arguments)
  local written, problem = io.stdout:flush()
  if not written then failure.input("cannot write to standard output: %s", problem) end
  return status
end

---@param words string[] the program's arguments
---@return integer status
function cli.main(words)
  local ok, result = failure.protect(dispatch, table.move(words, 1, #words, 1, {}))
  if ok then return result end
  failure.show(result, util.index_of(words, "--traceback") ~= nil)
  return result.stopped and STOPPED or BAD_INPUT
end

return cli
