-- A run of another solver: export its start, run its command, and score what it wrote.
local diagnosis = require "dropbench.score.diagnosis"
local export = require "dropbench.score.export"
local failure = require "dropbench.base.failure"
local fields = require "dropbench.score.fields"
local files = require "dropbench.base.files"
local flows = require "dropbench.problem.flows"
local json = require "dropbench.base.json"
local lfs = require "lfs"
local native = require "dropbench.native.score"
local parameters = require "dropbench.problem.parameters"
local progress = require "dropbench.base.progress"
local restart = require "dropbench.run.restart"
local run = require "dropbench.run"
local subject = require "dropbench.score.subject"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local external = {}

local LAST_WORDS = 200 -- bytes of a failed solver's output that its breakdown quotes

---Links are removed, never followed.
---@param path string
local function remove_tree(path)
  if lfs.symlinkattributes(path, "mode") == "directory" then
    local listed, names = pcall(files.names_in, path)
    for _, name in ipairs(listed and names or {}) do remove_tree(path .. "/" .. name) end
  end
  os.remove(path)
end

---@class Job what a solver's `command` is told; closing it removes its folder, unless it is kept
---@field folder string
---@field start string
---@field result string
---@field flow string?
---@field keep boolean?
local Job = {}

function Job:__close()
  if not self.keep then remove_tree(self.folder) end
end

---@param problem Problem
---@return Job
local function new_job(problem)
  local solver, spec = problem.external, problem.spec
  local scratch = os.getenv("TMPDIR") or ""
  local folder = failure.as_input(native.scratch_folder,
    ("%s/dropbench-%s-"):format(scratch == "" and "/tmp" or files.absolute(scratch), solver.name))
  local ending = solver.format == "hdf5" and ".h5" or ".csv"
  return setmetatable({
    folder = folder, start = folder .. "/start" .. ending, result = folder .. "/result" .. ending,
    cells = util.merged(spec.cells),
    lower = util.merged(spec.lower), upper = util.merged(spec.upper),
  }, Job)
end

---@param problem Problem
---@param job Job
local function write_start(problem, job)
  local solver, spec = problem.external, problem.spec
  export.write(problem, {
    path = job.start, time = spec.t_start, averages = solver.averages, variables = solver.variables,
  })
  local description = flows.description(problem.solution or spec.initial, spec)
  if description then
    job.flow = job.folder .. "/start.flow"
    files.write(job.flow, description)
  end
end

---@param problem Problem
---@param job Job
---@return string[] arguments
---@return string folder where they run
local function command_of(problem, job)
  local solver = problem.external
  local list = solver.command(parameters.guarded(problem.declared, problem.parameters),
    util.merged(job))
  local what = "the command of solver " .. solver.name
  if type(list) ~= "table" or list[1] == nil then
    failure.input("%s must return a list: the program, and then each argument", what)
  end
  local count = #util.sorted_keys(list) - (list.cwd and 1 or 0)
  local arguments = {}
  for i = 1, count do
    if type(list[i]) ~= "string" and type(list[i]) ~= "number" then
      failure.input("item %d of %s must be text or a number, not %s", i, what, type(list[i]))
    end
    arguments[i] = values.text(list[i])
  end
  local function from_script(path)
    return path:sub(1, 1) == "/" and path or files.absolute(solver.folder .. path:gsub("^%./", ""))
  end
  if arguments[1]:find("/") then arguments[1] = from_script(arguments[1]) end
  return arguments, list.cwd and from_script(tostring(list.cwd)) or solver.folder
end

---@param log string
---@return string such as ", saying 'out of memory'"
local function last_words(log)
  local file <close> = io.open(log, "rb")
  if not file then return "" end
  file:seek("set", math.max(file:seek("end") - LAST_WORDS, 0))
  local line = (file:read("a") or ""):match("([^\n]*%S)%s*$")
  return line and (", saying '%s'"):format(util.one_line(line)) or ""
end

---@param problem Problem
---@param job Job
---@param ending table from the native module
---@param log string
---@return Scored? nil if the solver failed
---@return string? cause
local function outcome(problem, job, ending, log)
  local solver = problem.external
  local cause = ending.kind == "timed out"
      and ("ran past its time-out of %g s"):format(solver.timeout)
    or ending.kind == "killed" and "was ended by signal " .. ending.code
    or ending.code ~= 0 and "ended with status " .. ending.code
    or not files.is_file(job.result) and "wrote no " .. job.result
  if cause then return nil, ("%s %s%s"):format(solver.name, cause, last_words(log)) end
  local read, scored = failure.protect(fields.score, problem, job.result, {
    averages = solver.averages, ghosts = solver.ghosts, mapping = solver.mapping,
    time = problem.parameters.t_end,
  })
  if not read then return nil, scored.message end
  return scored, nil
end

---@param problem Problem
---@param cause string
---@return table the fields of a run whose every error is NaN
local function broken(problem, cause)
  local spec, errors = problem.spec, {}
  for _, name in ipairs(subject.variables(problem)) do
    errors[name] = { L1 = 0 / 0, L2 = 0 / 0, Linf = 0 / 0 }
  end
  return {
    case = problem.case.name, cells = spec.cells,
    domain = { lower = spec.lower, upper = spec.upper },
    status = "breakdown", time = spec.t_start, observations = {}, external = {},
    breakdown = { time = spec.t_start, cause = cause, errors = errors },
  }
end

---Observers see nothing of such a run: there is no state of ours to show them.
---@param problem Problem
---@param label string
---@param resume { policy: table }?
---@return Run
function external.execute(problem, label, resume)
  local solver, started = problem.external, system.clock()
  local line <close> = progress.start(label)
  local job <close> = new_job(problem)
  write_start(problem, job)
  local arguments, folder = command_of(problem, job)
  local log, policy = job.folder .. "/output.log", resume and resume.policy
  local function check_stop() if policy then restart.check(policy) end end
  local ending = failure.as_input(native.run, arguments, folder, log, solver.timeout, check_stop)
  if ending.kind == "cancelled" then
    check_stop()
    failure.stop("%s was stopped", solver.name)
  end
  line:show(1)

  local scored, cause = outcome(problem, job, ending, log)
  job.keep = solver.keep or not scored
  for _, warning in ipairs(scored and diagnosis.of(problem, scored) or {}) do
    failure.warn("%s: %s", label, warning:sub(#job.folder + 2))
  end
  local result = run.new(scored and fields.as_run(problem, scored, {})
    or broken(problem, ("%s; its files are in %s"):format(cause, job.folder)))
  result.parameters = json.object(util.merged(problem.parameters))
  result.external = util.merged(result.external,
    { solver = solver.name, command = arguments, folder = job.keep and job.folder or nil })
  result.cpu_seconds, result.step_seconds = ending.cpu_seconds, ending.wall_seconds
  result.seconds = system.clock() - started
  return result
end

return external
