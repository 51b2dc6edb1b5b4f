-- The script that `dropbench examine` verifies, with the model as a changed default.
local case = require "dropbench.case"
local examine = require "dropbench.examine"
local order = require "dropbench.examine.order"

return case.new {
  description = [[
    A check fails where the solver cannot be trusted with the model. The other properties are only
    stated, since a sound model may lack them. The equations are those that the solver runs.]],
  parameters = {
    dim = 3,
    states = { type = "integer", default = 12, min = 1, max = 10000,
      meaning = "seeded states in each regime" },
    seed = { type = "integer", default = 1, meaning = "of the random numbers" },
    regime = { choices = { "unit", "paper" },
      meaning = "only states of order one, or only those of the paper's droplet" },
    box = { above = 0, unit = "m", meaning = "side of the cube in which the model is tried" },
    steady = { default = false, meaning = "set by the study: whether its flow is steady" },
    extra_fields = { type = "text", meaning = "set by the study: the scale of each extra field" },
  },
  setup = order.setup,
  measure = order.measure,
  studies = { { name = "model", title = "What the model is", run = examine.study } },
}
