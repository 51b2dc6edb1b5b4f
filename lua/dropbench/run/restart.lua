-- When a command stops and when its runs write checkpoints: the options that commands share, and
-- the policy that they make.
local failure = require "dropbench.base.failure"
local system = require "dropbench.native.system"

local restart = {}

local DEFAULT_INTERVAL = 600
local UNITS = { [""] = 1, s = 1, m = 60, h = 3600, d = 86400 }

---@class Policy
---@field deadline number by system.clock
---@field interval number seconds between checkpoints
---@field fresh boolean whether to start anew, whatever checkpoint there is
---@field anyway boolean whether to go on from a checkpoint of another script or build

---@param command table an argparse command
function restart.add_options(command)
  command:option("--max-wall", "Stop after this long, as 90, 30m, 12h or 11:55:00, with a "
    .. "checkpoint and exit status 75. The same command then resumes."):argname("TIME")
  command:option("--checkpoint-every", "Wall time between checkpoints; 10m by default.")
    :argname("TIME")
  command:flag("--resume-anyway", "Go on from a checkpoint although the script or the build has "
    .. "changed. The results record it.")
end

---@param option string
---@param text string
---@return number seconds
local function duration(option, text)
  local hours, minutes, seconds = text:match("^(%d+):([0-5]%d):([0-5]%d)$")
  if hours then return 3600.0 * hours + 60 * minutes + seconds end
  local number, unit = text:match("^([%d.]+)(%a?)$")
  if not (tonumber(number or "") and UNITS[unit]) then
    failure.input("%s must be a time such as 90, 30m, 12h or 11:55:00, not '%s'", option, text)
  end
  return number * UNITS[unit]
end

---Starts the clock of --max-wall, and from here on takes signals as requests to stop.
---@param arguments table
---@return Policy
function restart.policy(arguments)
  local limit, interval = arguments.max_wall, arguments.checkpoint_every
  if arguments.fresh and arguments.resume_anyway then
    failure.input("--fresh starts anew and --resume-anyway goes on; give only one of them")
  end
  local policy = {
    deadline = system.clock() + (limit and duration("--max-wall", limit) or math.huge),
    interval = interval and duration("--checkpoint-every", interval) or DEFAULT_INTERVAL,
    fresh = arguments.fresh or false, anyway = arguments.resume_anyway or false,
  }
  system.catch_signals(true)
  return policy
end

---@param policy Policy
---@return string? cause what asks the command to stop, if anything does
function restart.stop_cause(policy)
  return system.signal() or system.clock() >= policy.deadline and "--max-wall" or nil
end

---@param policy Policy
---@return string the subject of "… resumes"
function restart.next_command(policy)
  return policy.fresh and "The same command without --fresh" or "The same command"
end

---Ends the command if it has been asked to stop.
---@param policy Policy?
function restart.check(policy)
  local cause = policy and restart.stop_cause(policy)
  if cause then failure.stop("stopped by %s. %s resumes", cause, restart.next_command(policy)) end
end

return restart
