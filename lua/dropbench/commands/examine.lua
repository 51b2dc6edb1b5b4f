-- dropbench examine: verifies the case in examine/case.lua for one model.
local case = require "dropbench.case"
local catalogue = require "dropbench.case.catalogue"
local failure = require "dropbench.base.failure"
local junit = require "dropbench.report.junit"
local keys = require "dropbench.problem.keys"
local models = require "dropbench.problem.models"
local options = require "dropbench.report.options"
local parameters = require "dropbench.problem.parameters"
local reuse = require "dropbench.execute.reuse"
local session = require "dropbench.execute.session"
local store = require "dropbench.store"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local command = {
  name = "examine", summary = "Check that a model is hyperbolic, and state what it preserves.",
}

local SET_BY_THE_STUDY = { "model", "model_name", "scheme", "degree", "predictor", "cells", "t_end",
  "max_steps", "steady", "extra_fields" }

---@param parser table
function command.configure(parser)
  parser:argument("MODEL", "A built-in model, or the path of a model's script."):target("model")
  parser:argument("key=value", "A parameter of the model, or dim, states, seed, regime or box.")
    :target("words"):args("*")
  options.add_out(parser, "Where results.json and the report go; dropbench-out/examine-MODEL by "
    .. "default.")
  store.add_option(parser)
  reuse.add_option(parser)
  junit.add_option(parser)
  options.add_json(parser)
end

---@param word string that names the model
---@param words string[] key=value
---@param name string for the case
---@return Case
local function load_case(word, words, name)
  local given = parameters.assignments(words)
  for _, key in ipairs(SET_BY_THE_STUDY) do
    if given[key] then failure.input("examine chooses %s itself", key) end
  end
  local model, built_in = models.of(word), keys.declared.model.choices
  if type(model) == "string" and not util.index_of(built_in, model) then
    if word:find "^[%a_][%w_]*=" then failure.input("name the model first, and then %s", word) end
    failure.unknown("model", word, built_in)
  end
  local script = system.paths().lua .. "/dropbench/examine/case.lua"
  local loaded = case.with_defaults(catalogue.load(script), util.merged(given, { model = model }))
  local declared = models.declared(loaded.parameters)
  parameters.warn_unused(declared, given, { parameters.resolve(declared, {}) })
  loaded.name, loaded.changed = name, nil -- these keys choose the model, and shorten nothing
  loaded.title = ("The model %s"):format(models.named(model))
    .. (next(given) and " with " .. parameters.text(given) or "")
  return loaded
end

---@param arguments table
---@return integer status
function command.run(arguments)
  local name = "examine-" .. catalogue.name_of(arguments.model)
  return session.perform(util.merged(arguments, { tier = "quick", study = {}, check = {},
    no_baselines = true, jobs = "1" }), {
    kind = "examine", title = "dropbench examination", folder = name,
    load = function() return { load_case(arguments.model, arguments.words, name) }, true end,
  })
end

return command
