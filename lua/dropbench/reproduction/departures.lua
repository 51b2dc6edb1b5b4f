-- Where the runs behind a claim depart from the paper's method, read from their stored parameters.
local util = require "dropbench.base.util"

local departures = {}

local PAPER_CFL, PAPER_FLOOR, PAPER_K_EPS = 0.9, 1e-4, 0.05

-- Other cases vary these settings on purpose, and stand for no run of the paper.
local OF_THE_PAPER = {
  ["droplet-convergence"] = true, ["shock-column"] = true, ["droplet-transport"] = true,
  ["ellipse-oscillation"] = true,
}

---@class Departure
---@field name string
---@field why string
---@field label fun(p: table, run: Run): string|false|nil for a run that has it
---@field counted boolean? the label says in how many runs

---@type Departure[]
departures.ALL = {
  {
    name = "final time",
    why = "The convergence test runs two cycles. The paper says two, but prints 12 s, which is "
      .. "six; its tables belong to two.",
    label = function(p, run)
      return run.case == "droplet-convergence" and ("t = %g s"):format(p.t_end)
    end,
  },
  {
    name = "CFL number",
    why = "It is fitted to the tables, and is the paper's 0.9 with d = 3 in the rule for the step.",
    label = function(p) return p.cfl and p.cfl ~= PAPER_CFL and ("CFL %g"):format(p.cfl) end,
  },
  {
    name = "positivity",
    why = "Only the mixture's density must stay positive: on the coarsest meshes the error of "
      .. "α2ρ2 exceeds its value.",
    label = function(p) return p.positivity == "mixture" and "positivity of the mixture only" end,
  },
  {
    name = "order in time",
    why = "The long runs save work by a lower order in time. The paper's equals that in space.",
    label = function(p)
      return p.time_order and p.degree and p.time_order <= p.degree
        and ("order %d in time"):format(p.time_order)
    end,
  },
  {
    name = "detector",
    why = "The limiter's floor is relative to each variable's scale; as printed it fires wherever "
      .. "a field starts at zero. The long runs bound primitive variables, the ellipse with a "
      .. "lower floor, as conserved ones hide noise beside the interface.",
    label = function(p)
      return p.dmp_floor and p.dmp_form ~= "printed" and (p.dmp_variables == "primitive"
        and "detector on primitive variables" or "scaled detector")
        .. (p.dmp_floor == PAPER_FLOOR and "" or ", with a lower floor")
    end,
  },
  {
    name = "bound on α1",
    why = "Each cell is scaled so that α1 stays off 0 and 1. The paper has no such step. Our "
      .. "detector adds too little diffusion to stop α1 from creeping up to 1 on a coarse mesh.",
    label = function(p)
      return (p.alpha_bound or 0) > 0 and ("α1 kept %g from 0 and 1"):format(p.alpha_bound)
    end,
  },
  {
    name = "fall-back", counted = true,
    why = "A subcell that the limiter leaves unphysical is recomputed at first order. The paper "
      .. "describes no such step; without it the run would have ended there. The weak model runs "
      .. "unaided.",
    label = function(_, run)
      return (run.first_order_cells or 0) > 0 and "fall-back to first order"
        or (run.tvd_cells or 0) > 0 and "fall-back to TVD"
    end,
  },
  {
    name = "half domain",
    why = "Only y ≥ 0 is computed, above a wall. The wake cannot lose its symmetry.",
    label = function(p) return p.half and "half domain" end,
  },
  {
    name = "thickened interface",
    why = "A coarse mesh needs a thicker interface than the paper's k = 0.05. That is a different "
      .. "body: it is wider, and sound enters it later.",
    label = function(p, run)
      return run.case == "shock-column" and p.k_eps > 1.001 * PAPER_K_EPS
        and ("interface thickened to k = %g"):format(p.k_eps)
    end,
  },
  {
    name = "initial pressure",
    why = "The paper's formula for the ellipse diverges. Ours weights the curvature by the inverse "
      .. "square distance.",
    label = function(_, run)
      return run.case == "ellipse-oscillation" and "our initial pressure"
    end,
  },
}

---@param studies Evidence[]
---@return { departure: Departure, label: string }[] those that any of their runs has
function departures.of(studies)
  local runs, found = {}, {}
  for _, study in ipairs(studies) do
    util.extend(runs, util.filter(study.runs, function(run) return OF_THE_PAPER[run.case] end))
  end
  for _, departure in ipairs(departures.ALL) do
    local function label_of(run) return departure.label(run.parameters, run) end
    local having = util.filter(runs, label_of)
    if #having > 0 then
      local share = departure.counted and (" in %d of %d runs"):format(#having, #runs) or ""
      found[#found + 1] = { departure = departure, label = label_of(having[1]) .. share }
    end
  end
  return found
end

return departures
