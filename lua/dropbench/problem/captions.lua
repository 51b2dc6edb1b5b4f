-- How schemes, variables, norms and series are named in tables and figures. Units are SI.
local util = require "dropbench.base.util"

local captions = {}

local QUANTITIES = {
  x = { "x", "m" }, y = { "y", "m" }, z = { "z", "m" }, distance = { "distance", "m" },
  time = { "t", "s" }, Linf = { "L∞" },
  rho = { "ρ", "kg/m³" }, rho1 = { "ρ1", "kg/m³" }, rho2 = { "ρ2", "kg/m³" },
  u = { "u", "m/s" }, v = { "v", "m/s" }, w = { "w", "m/s" }, speed = { "|u|", "m/s" },
  p = { "p", "Pa" }, alpha1 = { "α1" },
  b1 = { "b1", "1/m" }, b2 = { "b2", "1/m" }, b3 = { "b3", "1/m" },
  psi1 = { "ψ1", "1/m" }, psi2 = { "ψ2", "1/m" }, psi3 = { "ψ3", "1/m" },
  alpha1rho1 = { "α1ρ1", "kg/m³" }, alpha2rho2 = { "α2ρ2", "kg/m³" }, rhoE = { "ρE", "J/m³" },
  rhou = { "ρu", "kg/(m² s)" }, rhov = { "ρv", "kg/(m² s)" }, rhow = { "ρw", "kg/(m² s)" },
  surface_energy = { "σ|b|", "J/m³" }, density_gradient = { "|∇ρ|", "kg/m⁴" },
}

local SERIES = {
  curl_l1 = "relative curl error, L1", curl_l2 = "relative curl error, L2 (no square root)",
  troubled = "share of troubled cells",
}
-- By dimension.
local ENERGY_UNITS = { "J/m²", "J/m", "J" }
local GRADIENT_NORMS = {
  grad_b_l1 = { "∫|∇b| (1/m)", "∫|∇b| (no unit)", "∫|∇b| (m)" },
  grad_b_l2 = { "∫|∇b|² (1/m³)", "∫|∇b|² (1/m²)", "∫|∇b|² (1/m)" },
}
local NORM_LENGTHS = { L1 = { "m", "m²", "m³" }, L2 = { "√m", "m", "m√m" }, Linf = {} }

---@param part string? such as "section 4.1"
---@return string the paper that the shipped cases reproduce
function captions.citation(part)
  return "S. Chiocchetti, I. Peshkov, S. Gavrilyuk, M. Dumbser, High order ADER schemes and GLM "
    .. "curl cleaning for a first order hyperbolic formulation of compressible flow with surface "
    .. "tension, J. Comput. Phys. 426 (2021) 109898, arXiv:2002.08818"
    .. (part and ", " .. part or "") .. "."
end

---@param name string of a variable, an axis or a norm
---@return string
function captions.symbol(name) return (QUANTITIES[name] or { name })[1] end

---@param name string
---@param prefix string? such as "L2 error of "
---@return string such as "p (Pa)"
function captions.axis(name, prefix)
  local unit = (QUANTITIES[name] or {})[2]
  return (prefix or "") .. captions.symbol(name) .. (unit and " (" .. unit .. ")" or "")
end

---Norms are integrals over the domain, so their unit is the variable's times a power of length.
---@param variable string
---@param norm string
---@param dim integer
---@return string such as " (Pa · m)"; empty if there is none, or it is not known
function captions.norm_unit(variable, norm, dim)
  if not QUANTITIES[variable] then return "" end
  local factors = { QUANTITIES[variable][2] }
  factors[#factors + 1] = (NORM_LENGTHS[norm] or {})[dim]
  return #factors > 0 and (" (%s)"):format(table.concat(factors, " · ")) or ""
end

---@param name string of a time series
---@param dim integer
---@return string
function captions.series(name, dim)
  local words = name:gsub("_", " ")
  if name:find("^centroid_") or name:find("^spread_") then return words .. " (m)" end
  if GRADIENT_NORMS[name] then return GRADIENT_NORMS[name][dim] end
  local kind, variable = name:match("^(%l+)_(.*)") -- a script's field may have any name
  if kind == "min" or kind == "max" then return captions.axis(variable, kind .. " ") end
  if kind == "total" and variable ~= "energy" then return "total " .. variable end
  if name:find("_energy$") then return ("%s (%s)"):format(words, ENERGY_UNITS[dim]) end
  return SERIES[name] or words
end

---The paper's name of a scheme, such as P3P3 or P0P2; or the name of another solver.
---@param p table<string, any> the parameters of a run
---@return string
function captions.scheme(p)
  if not p.scheme and p.solver then return p.solver end
  if p.scheme == "tvd" then return "TVD" end
  return ("P%dP%d"):format(p.scheme == "dg" and p.degree or 0, p.degree)
end

---@param time number
---@return string such as "t = 62 µs"
function captions.time(time)
  local size = math.abs(time)
  if size == 0 or size >= 0.1 then return ("t = %.4g s"):format(time) end
  if size >= 1e-3 then return ("t = %.4g ms"):format(time * 1e3) end
  return ("t = %.4g µs"):format(time * 1e6)
end

---@param breakdown { time: number, position: number[]?, cause: string }
---@return string
function captions.breakdown(breakdown)
  if not breakdown.position then return "broke down: " .. breakdown.cause end
  local place = util.map(breakdown.position, function(x) return ("%.4g"):format(x) end)
  return ("broke down at %s, at (%s): %s"):format(captions.time(breakdown.time),
    table.concat(place, ", "), breakdown.cause)
end

return captions
