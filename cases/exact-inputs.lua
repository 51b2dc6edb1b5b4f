-- What the exact solutions promise besides their values: the digits, and the limits on their keys.
local limits = require "dropbench.studies.limits"

local exact, merged = dropbench.exact, dropbench.merged

local AIR = { gamma1 = 1.4, pi1 = 0, alpha1 = 0, p = 1, rho2 = 1.4, mach = 2 } -- with a = 1
local APART = { rho_left = 1.4, rho_right = 1.4, p_right = 1, u_left = -0.5, u_right = 0.5 }
local INDEPENDENT = "It is a row of reference/independent/droplet-pressure.csv."

-- Each is { name, solution, keys, digits, expected text by result, reason }.
local DECIMALS = {
  { "p̂ in the core", "droplet-pressure", { k_eps = 0.3, r = 0.001 }, 40,
    { phat = "1.053361481793507186401892923927905998787" }, INDEPENDENT },
  { "p̂ far outside", "droplet-pressure", { k_eps = 0.3, r = 2 }, 40,
    { phat = "5.949565798025169578645098309047355324654e-07" }, INDEPENDENT },
  { "p̂ below MPFR's range", "droplet-pressure", { k_eps = 1e-6, r = 2 }, 5,
    { phat = "0", log_coefficient = "0" }, "Both are about exp(−1e12)." },
  { "p̂ in a thin droplet", "droplet-pressure", { k_eps = 1e-8 }, 70,
    { phat = "1.000000000000000050000000000000007500000000000001875000000000000656250" },
    "The series is 1 + k²/2 + 3k⁴/4 + 15k⁶/8 + 105k⁸/16 + …" },
  { "Mach 2 in air", "shock", AIR, 1000,
    { rho = "3.7" .. ("3"):rep(998), rho_error = "3.4e-1000", p = "4.5" .. ("0"):rep(998) },
    "The density grows by 8/3, and the pressure by 9/2. An error is rounded up." },
  { "Mach 1 + 3e-151", "shock", merged(AIR, { mach = "1." .. ("0"):rep(150) .. "3" }), 3,
    { u = "5.00e-151" }, "u = 4 (M − 1) a/(γ + 1), which needs every digit of the input." },
  { "Mach 1", "shock", { mach = 1, mach_of = "mixture" }, 5, { u = "0" }, "Sound moves nothing." },
  { "two fans", "riemann", APART, 40, { p_star = "0.4782969" .. ("0"):rep(33), u_star = "0" },
    "The speed of sound falls to 0.9, and p to 0.9⁷." },
  { "a pressure that cancels", "shock", merged(AIR, { pi1 = 1, pi2 = 0.9, p = -0.7 }), 3,
    { p = "0" }, "It is 4.5 × 0.2 − 0.9, of which each precision leaves its round-off." },
  { "a distance that cancels", "droplet", { x = 0.3, u = 0.1, t = 3 }, 40, { b1 = "0" },
    "0.3 − 0.1 × 3 is the centre, where b is zero." },
  { "quotients", "droplet", { u = "pi/3", v = "-2e5/.4", w = 1.2655 }, 2,
    { u = "1.0", v = "-5.0e+05", w = "1.3", w_error = "0.035" }, "The inputs come back." },
  { "no bare point", "droplet", { u = 2, v = 3e-200 }, 1, { u = "2", v = "3e-200", u_error = "0" },
    "The inputs come back." },
}

local function digits(t)
  for _, trial in ipairs(DECIMALS) do
    local name, solution, keys, count, expected, reason = table.unpack(trial)
    local values, errors = exact.decimals(solution, keys, count)
    local wrong = {}
    for key, text in pairs(expected) do
      local found = values[key] or errors[key:match "^(.*)_error$"]
      wrong[#wrong + 1] = found ~= text and key .. " = " .. found or nil
    end
    table.sort(wrong)
    t:check(("%s, to %d digits"):format(name, count), #wrong == 0,
      { measured = wrong[1], reason = reason })
  end
end

-- What is amiss with the value, which should be refused with the limit's words, or else accepted.
local function fault(solution, limit, value, refused)
  local key = limit.key or limit[1]:match "%S+"
  local changes = type(value) == "table" and value or { [key] = value }
  local accepted, message = pcall(solution.make, merged(solution.keys, changes))
  if accepted then return refused and "'" .. limit[1] .. "' is not said" or nil end
  if not (refused and tostring(message):find(limit[1], 1, true)) then
    return ("for '%s': %s"):format(limit[1], message)
  end
end

local function keys(t)
  for _, solution in ipairs(limits) do
    local faults = {}
    for _, limit in ipairs(solution) do
      for _, value in ipairs(limit[2]) do faults[#faults + 1] = fault(solution, limit, value) end
      for _, value in ipairs(limit[3]) do
        faults[#faults + 1] = fault(solution, limit, value, true)
      end
    end
    t:check(solution.name .. ": keys are taken up to their limits only", #faults == 0, {
      measured = faults[1] and table.concat(faults, "; "),
      reason = "Beyond its limits a solution would judge a run by a meaningless value.",
    })
  end
end

return dropbench.case {
  title = "The digits and the limits of the exact solutions",
  description = "Results whose decimals are known, and keys just inside and outside their ranges. "
    .. "Nothing is simulated.",
  studies = {
    { name = "digits", title = "Every digit that is given is right", run = digits },
    { name = "keys", title = "A key beyond its limit is refused by name", run = keys },
  },
}
