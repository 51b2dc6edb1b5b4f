-- The Riemann problem and the single shock, against the laws that define them.
local agreement = require "dropbench.studies.agreement"

local exact, merged = dropbench.exact, dropbench.merged

local function state(alpha1, rho1, rho2, u, p)
  return { alpha1 = alpha1, rho1 = rho1, rho2 = rho2, u = u, p = p }
end

local AIR = { gamma1 = 1.4, pi1 = 0, gamma2 = 1.4, pi2 = 0 }
local WATER_AIR = { gamma1 = 4.4, pi1 = 6e8, gamma2 = 1.4, pi2 = 0 }
local SOLIDS = { gamma1 = 2.43, pi1 = 5.3e9, gamma2 = 1.62, pi2 = 141e9 }

local PROBLEMS = {
  { "fan and shock", AIR, state(1, 1, 3, 0.2, 1), state(0, 2, 0.125, 0, 0.1) },
  { "shock and fan in solids under tension", SOLIDS, state(0.6, 1185, 3622, -900, -2e9),
    state(0.3, 1200, 3600, 400, 1e10) },
  { "two fans in bubbly water", WATER_AIR, state(0.99, 1000, 1, -2, 1e5),
    state(0.9, 990, 2, 3, 2e5) },
  { "two shocks", WATER_AIR, state(0.5, 1000, 1, 300, 1e5), state(0.01, 990, 2, -100, 2e5) },
  { "water under tension against air", WATER_AIR, state(1, 1000, 3, 5, -1e6),
    state(0, 990, 1, 0, 1e5) },
  { "two pure solids, pulled apart", SOLIDS, state(0, 1185, 3622, -300, -6e9),
    state(1, 1200, 3600, 400, 1e9) },
  { "Allaire's model, shock and fan", merged(SOLIDS, { kapila = false }),
    state(0.6, 1185, 3622, -900, -2e9), state(0.3, 1200, 3600, 400, 1e10) },
  { "Allaire's model, bubbly water pulled into tension", merged(WATER_AIR, { kapila = false }),
    state(0.99, 1000, 1, -20, 1e5), state(0.9, 990, 2, 30, 2e5) },
}

local function density(s) return s.alpha1 * s.rho1 + (1 - s.alpha1) * s.rho2 end
local function share(s, k) return k == 1 and s.alpha1 or 1 - s.alpha1 end

-- The γ and Π that phase k follows. In Allaire's model they are the mixture's.
local function gas(f, s, k)
  if f.kapila ~= false then return f["gamma" .. k], f["pi" .. k] end
  local heat1, heat2 = share(s, 1) / (f.gamma1 - 1), share(s, 2) / (f.gamma2 - 1)
  return 1 + 1 / (heat1 + heat2),
    (heat1 * f.gamma1 * f.pi1 + heat2 * f.gamma2 * f.pi2) / (1 + heat1 + heat2)
end

local function sound_speed(f, s)
  local compliance = 0
  for k = 1, 2 do
    local gamma, pi = gas(f, s, k)
    compliance = compliance + share(s, k) / (gamma * (s.p + pi))
  end
  return (density(s) * compliance) ^ -0.5
end

-- The state at pressure p, without its velocity. Each phase that is present keeps its mass, and
-- follows its Hugoniot curve or its isentrope.
local function at_pressure(f, ahead, p)
  local s, volumes = merged(ahead, { p = p }), {}
  for k = 1, 2 do
    local gamma, pi = gas(f, ahead, k)
    local ratio, mu = (p + pi) / (ahead.p + pi), (gamma - 1) / (gamma + 1)
    local squeeze = share(ahead, k) == 0 and 1
      or p > ahead.p and (ratio + mu) / (mu * ratio + 1) or ratio ^ (1 / gamma)
    s["rho" .. k], volumes[k] = ahead["rho" .. k] * squeeze, share(ahead, k) / squeeze
  end
  s.alpha1 = volumes[1] / (volumes[1] + volumes[2])
  return s
end

-- The same with its velocity, and the speed of the shock or characteristic that carries it.
local function behind(f, ahead, direction, p)
  local s = at_pressure(f, ahead, p)
  if p > ahead.p then
    local flux = direction * math.sqrt((p - ahead.p) / (1 / density(ahead) - 1 / density(s)))
    s.u = ahead.u + (p - ahead.p) / flux
    return s, ahead.u + flux / density(ahead)
  end
  s.u = ahead.u + direction * agreement.integral(function(pressure)
    local here = at_pressure(f, ahead, pressure)
    return 1 / (density(here) * sound_speed(f, here))
  end, ahead.p, p, 60)
  return s, s.u + direction * sound_speed(f, s)
end

local function compare_side(compare, f, ahead, side, star, along)
  local direction = side == "left" and -1 or 1
  local s, tail = behind(f, ahead, direction, star.p_star)
  local head = s.p > ahead.p and tail or ahead.u + direction * sound_speed(f, ahead)
  compare("formula", star, {
    u_star = s.u, ["rho_star_" .. side] = density(s), ["alpha1_star_" .. side] = s.alpha1,
    ["rho1_star_" .. side] = s.rho1, ["rho2_star_" .. side] = s.rho2,
    ["head_" .. side] = head, ["tail_" .. side] = tail,
  })
  local nudge = 1e-7 * (head - s.u)
  compare("ahead", along(head + nudge), ahead)
  compare("behind", { along(tail - nudge), along(s.u + nudge) }, { s, s })
  for _, depth in ipairs(s.p < ahead.p and { 1e-4, 0.3, 0.7, 0.9999 } or {}) do
    local inside, speed = behind(f, ahead, direction, ahead.p + depth * (s.p - ahead.p))
    compare("fan", along(speed), inside)
  end
end

-- The flow at t = 2 as a function of ξ, turned so that u is along the axis.
local function ray(f, left, right, axis)
  local normal = ({ "u", "v", "w" })[axis]
  local function turned(s) return merged(s, { u = s[normal] or 0 }, { [normal] = s.u }) end
  local flow = exact.riemann(merged(f,
    { left = turned(left), right = turned(right), axis = ("xyz"):sub(axis, axis), position = 0.5 }))
  return function(xi)
    local x = merged({ 7, 8, 9 }, { [axis] = 0.5 + 2 * xi })
    return turned(flow(x[1], x[2], x[3], 2))
  end
end

local function waves(t)
  local criteria = agreement.round_off(1e-10, "which the small change in water's volume amplifies")
  for i, problem in ipairs(PROBLEMS) do
    local name, f, left, right = table.unpack(problem)
    agreement.check(t, name .. ": every field, of the flow and the formula", criteria,
      function(compare)
        local keys = merged(f)
        for key in pairs(left) do
          keys[key .. "_left"], keys[key .. "_right"] = left[key], right[key]
        end
        local star = exact.values("riemann", keys)
        left, right = merged(left, { v = 7, w = 5, c = 1 }), merged(right, { v = -6, w = 4, c = 0 })
        local along = ray(f, left, right, i % 3 + 1)
        compare_side(compare, f, left, "left", star, along)
        compare_side(compare, f, right, "right", star, along)
      end)
  end
end

local function limits(t)
  agreement.check(t, "a fan in an ideal gas, down to a near vacuum",
    agreement.round_off(1e-12, "of ξ, times 7/a"), function(compare)
      local along = ray(AIR, state(1, 1, 1, -3.5, 0.4), state(1, 1, 1, 3.5, 0.4), 1)
      local a0 = math.sqrt(1.4 * 0.4)
      for i = 0, 40 do
        local xi = -4.2 + i * 0.1
        local a, s = (2 * a0 + 0.4 * (-3.5 - xi)) / 2.4, along(xi)
        compare("u, p, ρ, α", { s.u - a, s.p / (a / a0) ^ 7, s.rho1 / (a / a0) ^ 5, s.alpha1 },
          { xi, 0.4, 1, 1 })
      end
    end)
  agreement.check(t, "a point on a jump has the state to its right",
    { at_most = 0, reason = "The states are copied." }, function(compare)
      local left, right = state(0.75, 1000, 1, 3, 1e5), state(0.25, 900, 2, 3, 1e5)
      local contact = exact.riemann(merged(WATER_AIR, { left = left, right = right }))
      compare("contact", { contact(1.49, 0, 0, 0.5), contact(1.5, 0, 0, 0.5) }, { left, right })
      left, right = state(0, 1, 1.4, 2.5, 1), state(0, 1, 1.4, 0, 1)
      local shocks = exact.riemann(merged(AIR, { left = left, right = right }))
      compare("at the start", { shocks(-1e-300), shocks(0) }, { left, right })
      compare("Mach 2", { shocks(0.5, 0, 0, 1).p, shocks(2, 0, 0, 1).p }, { 4.5, 1 })
    end)
end

local function shock(t)
  local ahead = state(0.4, 1185, 3622, 100, 1e9)
  local sound = {}
  for mach_of, alpha1 in pairs { fluid1 = 1, fluid2 = 0, mixture = ahead.alpha1 } do
    sound[mach_of] = sound_speed(SOLIDS, merged(ahead, { alpha1 = alpha1 }))
  end
  for _, mach_of in ipairs { "fluid1", "fluid2", "mixture" } do
    agreement.check(t, "Mach 1.5 of " .. mach_of .. ": every field", agreement.round_off(1e-13),
      function(compare)
        local keys = merged(SOLIDS, ahead, { mach = 1.5, mach_of = mach_of })
        local found = exact.values("shock", keys)
        local s, speed = behind(SOLIDS, ahead, 1, found.p)
        compare("formula", found,
          merged(s, { speed = speed, rho = density(s), sound_speed_ahead = sound.mixture }))
        compare("for a case", exact.shock(keys),
          { behind = s, speed = ahead.u + 1.5 * sound[mach_of] })
      end)
  end
  agreement.check(t, "Mach 1.5 of fluid2 in Allaire's model", agreement.round_off(1e-13),
    function(compare)
      local fluids = merged(SOLIDS, { kapila = false })
      local found = exact.values("shock", merged(fluids, ahead, { mach = 1.5 }))
      local s, speed = behind(fluids, ahead, 1, found.p)
      compare("formula", found, merged(s, { speed = speed, alpha1 = ahead.alpha1,
        sound_speed_ahead = sound_speed(fluids, ahead) }))
      compare("speed", speed, ahead.u + 1.5 * sound.fluid2)
    end)
  agreement.check(t, "the shock of the paper's water column",
    { at_most = 5e-7, reason = "The independent values have seven digits." }, function(compare)
      local found = exact.values("shock", {})
      for name, value in pairs { speed = 447.7817, p = 182163.94, u = 154.1980, rho1 = 998.23712,
        rho2 = 1.799777, alpha1 = 1.525170e-05 } do
        compare(name, found[name], value, value)
      end
    end)
end

return dropbench.case {
  title = "The Riemann problem and the shock obey their laws",
  description = "From the star pressure alone, each wave is computed again by the jump conditions "
    .. "or the Riemann invariant; both must end at one velocity. Nothing is simulated.",
  studies = {
    { name = "waves", title = "Shocks and fans, in pure fluids and mixtures", run = waves },
    { name = "limits", title = "A near vacuum, and points on a jump", run = limits },
    { name = "shock", title = "A shock of a given Mach number", run = shock },
  },
}
