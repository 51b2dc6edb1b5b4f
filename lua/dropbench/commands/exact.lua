-- dropbench exact: an exact solution to a number of digits.
local failure = require "dropbench.base.failure"
local formulas = require "dropbench.problem.formulas"
local json = require "dropbench.base.json"
local options = require "dropbench.report.options"
local parameters = require "dropbench.problem.parameters"
local util = require "dropbench.base.util"

local command = { name = "exact", summary = "Evaluate an exact solution to many digits." }

local USAGE = "Usage: dropbench exact %s [key=value ...] [--digits N] [--json]"

---@param formula Formula
---@return string
local function keys_help(formula)
  local lines = { "Keys, with their defaults; a number may be written as 0.3, 1e-5, 1/6 or pi/3:" }
  for _, key in ipairs(formula.keys) do
    lines[#lines + 1] = ("   %-26s %s"):format(key[1] .. "=" .. key[2], key[3])
  end
  return table.concat(lines, "\n")
end

---@param parser table
function command.configure(parser)
  parser:command_target("solution"):require_command(false)
    :usage(USAGE:format "SOLUTION")
    :epilog("'dropbench exact SOLUTION --help' shows its keys and results.")
  parser:option("--digits", ("Significant digits; %d by default, or the solution's limit if lower.")
    :format(formulas.DEFAULT_DIGITS)):argname("N"):overwrite(false)
  options.add_json(parser)
  for _, formula in ipairs(formulas.ALL) do
    parser:command(formula.name):summary(formula.summary)
      :usage(USAGE:format(formula.name))
      :description(("%s At most %d digits.\n\nResults: %s"):format(formula.summary,
        formulas.max_digits(formula.name), formula.results))
      :epilog(keys_help(formula))
      :argument("assignments"):args("*"):hidden(true)
  end
end

---@param solution string
---@param evaluation Evaluation
local function print_json(solution, evaluation)
  local document = {
    format = "dropbench-exact", version = 1, solution = solution, digits = evaluation.digits,
    parameters = evaluation.parameters, errors = {},
  }
  for _, result in ipairs(evaluation.results) do
    document[result.name], document.errors[result.name] = result.value, result.error
  end
  options.print(json.encode(document))
end

---@param results { name: string, value: string, error: string }[]
local function print_text(results)
  local name_width, value_width = 0, 0
  for _, result in ipairs(results) do
    name_width = math.max(name_width, #result.name)
    value_width = math.max(value_width, #result.value)
  end
  for _, result in ipairs(results) do
    options.print(result.name, (" "):rep(name_width - #result.name), " = ", result.value,
      (" "):rep(value_width - #result.value), "  ± ", result.error)
  end
end

---@param arguments table
---@return integer status
function command.run(arguments)
  if not arguments.solution then
    failure.input("exact needs a solution: %s",
      table.concat(util.map(formulas.ALL, function(formula) return formula.name end), ", "))
  end
  local evaluation = formulas.evaluate(arguments.solution,
    parameters.assignments(arguments.assignments), arguments.digits)
  if arguments.json then
    print_json(arguments.solution, evaluation)
  else
    print_text(evaluation.results)
  end
  return 0
end

return command
