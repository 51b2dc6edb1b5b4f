-- dropbench run: one simulation.
local captions = require "dropbench.problem.captions"
local catalogue = require "dropbench.case.catalogue"
local checkpoints = require "dropbench.run.checkpoints"
local digest = require "dropbench.base.digest"
local failure = require "dropbench.base.failure"
local families = require "dropbench.run.families"
local files = require "dropbench.base.files"
local json = require "dropbench.base.json"
local models = require "dropbench.problem.models"
local number = require "dropbench.base.number"
local options = require "dropbench.report.options"
local outdated = require "dropbench.execute.outdated"
local parameters = require "dropbench.problem.parameters"
local recorder = require "dropbench.execute.recorder"
local restart = require "dropbench.run.restart"
local run = require "dropbench.run"
local simulation = require "dropbench.execute.simulation"
local sweep = require "dropbench.execute.sweep"
local tables = require "dropbench.report.tables"
local util = require "dropbench.base.util"
local values = require "dropbench.problem.values"

local command = { name = "run", summary = "Run one simulation." }

---@param parser table
function command.configure(parser)
  options.add_case(parser)
  parser:argument("key=value", "Parameters; 'dropbench list CASE' shows them.")
    :argname("key=value"):target("assignments"):args("*")
  options.add_out(parser, "Write JSON, time series, line cuts, snapshots and pictures here.")
  options.add_json(parser)
  parser:option("--checkpoint", "Resume from FILE if it exists, write checkpoints to it, and leave "
    .. "the last state there. With --out alone they go to DIR, and are removed at the end.")
    :argname("FILE"):overwrite(false)
  restart.add_options(parser)
  parser:flag("--fresh", "Start anew, even if there is a checkpoint.")
end

---@param result Run
---@param measured string[] the names of the case's own results
local function print_summary(result, measured)
  options.print(("%s: %s on %s cells, %s"):format(util.one_line(result.case),
    families.scheme(result), families.mesh(result), parameters.shown(result.parameters).model))
  options.print(result.breakdown and "The run " .. captions.breakdown(result.breakdown)
    or "Finished at " .. captions.time(result.time))
  if result.breakdown and result.parameters.limiter == "none" then
    options.print("A finer mesh, a smaller cfl or limiter=tvd may carry it further.")
  end
  local crossed = outdated.sentence { result }
  if crossed then options.print(crossed) end
  if result.steps then
    options.print(("%s of %s in %s; digest %s"):format(number.count(result.steps, "step"),
      number.count(result.dofs, "node"), number.duration(result.step_seconds), result.digest))
  else -- an external solver
    options.print(("%s of CPU time"):format(number.duration(result.cpu_seconds)))
  end
  local own = {}
  for _, name in ipairs(util.extend(run.measured(result), measured)) do own[name] = true end
  if result.bytes_per_step and not (own.ranks or own.bytes_per_step) then
    options.print(("%d ranks exchanged %.0f bytes a step"):format(result.ranks,
      result.bytes_per_step))
  end
  if (result.troubled_max or 0) > 0 then
    options.print(("Troubled cells: %.2f%% on average, %.2f%% at most"):format(
      100 * result.troubled_mean, 100 * result.troubled_max))
  end
  if result.tvd_cells and not own.tvd_cells then
    options.print(("Fall-backs: %d to TVD, and %d of those on to first order"):format(
      result.tvd_cells, result.first_order_cells))
  end
  if result.scaled_cells and not own.scaled_cells then
    options.print(("Cells scaled to alpha_bound: %d, summed over the steps"):format(
      result.scaled_cells))
  end
  for _, name in ipairs(util.sorted_keys(own)) do
    if type(result[name]) ~= "table" then
      options.print(util.one_line(name .. " = " .. values.text(result[name])))
    end
  end
  if not result.errors then return end
  local columns = { { label = "error of" } }
  for _, norm in ipairs(run.NORMS) do columns[#columns + 1] = { label = norm, format = "%.4e" } end
  io.stdout:write("\n", tables.text { columns = columns,
    rows = util.map(util.sorted_keys(result.errors), function(name)
      local errors = result.errors[name]
      return { name, errors.L1, errors.L2, errors.Linf }
    end) })
end

---Where the run keeps its checkpoints, if it has a place. In an output folder they are named after
---the run, so that another run can use the same folder.
---@param arguments table
---@param problem Problem
---@return Resume?
local function plan_resuming(arguments, problem)
  local path = arguments.checkpoint
  if path then
    files.prepare_file("--checkpoint", path)
  elseif arguments.out then
    local p = util.merged(problem.parameters)
    p.threads = nil
    path = ("%s/checkpoint-%.8s.h5"):format(arguments.out,
      digest.of(problem.case.name .. " " .. parameters.text(p)))
  elseif arguments.max_wall or arguments.checkpoint_every or arguments.resume_anyway then
    failure.input("a checkpoint needs a place: add --checkpoint FILE or --out DIR")
  end
  return path and {
    policy = restart.policy(arguments), path = path, keep = arguments.checkpoint ~= nil,
  }
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local case = catalogue.load(arguments.case)
  local given = models.read(case.parameters, parameters.assignments(arguments.assignments))
  local runner = sweep.runner(case, arguments.out ~= nil)
  local problem = runner:prepare({ given })[1]
  local watch, output = {}, nil
  if arguments.out then
    files.prepare_folder(arguments.out)
    output = recorder.new(problem, arguments.out, arguments.command_line)
    watch = { observe = function(state) output:observe(state) end, memory = output.memory,
      variables = case.pictures }
  end
  local resume = plan_resuming(arguments, problem)
  local result, measured = simulation.execute(problem, watch, problem.label, resume)
  local record, page = run.record(result), nil
  if output then record, page = output:finish(result, runner) end
  if resume and not resume.keep then checkpoints.remove(resume.path) end
  if arguments.json then
    options.print(json.encode(record))
  else
    print_summary(result, measured or {})
    if page then options.print("\nReport: ", util.one_line(page)) end
  end
  return result.breakdown and 1 or 0
end

return command
