-- Runs the program as a user would, and gives tests folders to work in.
local system = require "dropbench.native.system"

local cli = {
  program = os.getenv "DROPBENCH" or system.paths().program,
  source = os.getenv "DROPBENCH_SOURCE" or system.paths().lua:match "^(.*)/lua$",
}
cli.build = cli.program:match "^(.*)/"

local tmpdirs = {}

-- cli.spawn{program, argument..., env = {NAME = value}, cwd = folder} -> {status, stdout, stderr}
-- A variable set to false is removed from the environment.
function cli.spawn(command)
  local words = { "env", cwd = command.cwd }
  for name, value in pairs(command.env or {}) do
    if value then
      table.insert(words, name .. "=" .. value)
    else
      table.insert(words, 2, "--unset=" .. name)
    end
  end
  return assert(system.spawn(table.move(command, 1, #command, #words + 1, words)))
end

-- The same, with dropbench as the program.
function cli.run(arguments)
  local command = { cli.program, env = arguments.env, cwd = arguments.cwd }
  return cli.spawn(table.move(arguments, 1, #arguments, 2, command))
end

-- A new empty folder, which tap.done removes.
function cli.tmpdir()
  local made = cli.spawn { "mktemp", "-d", "-t", "dropbench-test.XXXXXX" }
  assert(made.status == 0, made.stderr)
  table.insert(tmpdirs, made.stdout:match "[^\n]+")
  return tmpdirs[#tmpdirs]
end

function cli.remove_tmpdirs()
  while #tmpdirs > 0 do
    -- A test may have made a folder read-only, or copied one.
    cli.spawn { "sh", "-c", 'chmod -R u+rwX "$0"; rm -rf "$0"', table.remove(tmpdirs) }
  end
end

function cli.read(path)
  local file <close> = assert(io.open(path, "rb"))
  return file:read "a"
end

function cli.write(path, text)
  local file <close> = assert(io.open(path, "wb"))
  assert(file:write(text))
  return path
end

return cli
