-- The installed library, through pkg-config, from C and Fortran.
local cli = require "support.cli"
local csv = require "dropbench.base.csv"
local subject = require "dropbench.score.subject"
local tap = require "support.tap"

local folder = cli.tmpdir()

local function shell(script, ...)
  local result = cli.spawn { "sh", "-ec", script, "sh", cwd = folder, env = {
    PKG_CONFIG_PATH = folder .. "/moved/pkgconfig", SOURCE = cli.source, PROGRAM = cli.program,
    MAKEFLAGS = false, LD_LIBRARY_PATH = false,
  }, ... }
  assert(result.status == 0, result.stdout .. result.stderr)
  return result.stdout
end

-- A caller of a sanitized library must be sanitized too.
shell([[make -s -C "$1" install-exec install-includeHEADERS DESTDIR="$PWD/stage" \
    libdir=/opt/lib includedir=/opt/lib/include bindir=/opt/bin >make.log
  mv stage/opt/lib moved
  grep DB_FLAGS "$1/config.h" | grep -o -- '-fsanitize=[^ "]*' >flags || true]], cli.build)

local PRIMITIVE = { "rho1", "rho2", "u", "v", "w", "p", "alpha1", "b1", "b2", "b3", "c", "psi1",
  "psi2", "psi3" }
local CONSERVED = { "alpha1rho1", "alpha2rho2", "rhou", "rhov", "rhow", "rhoE" }

-- The primitive state, conserved state and source that a caller prints.
local function called(program, flow)
  local found = { {}, {}, {} }
  for line in shell('"$1" "$2"', program, flow):gmatch "[^\n]+" do
    local column = 0
    for word in line:gmatch "%S+" do
      column = column + 1
      table.insert(found[column], tonumber(word))
    end
  end
  return found
end

tap.test("the library shows only its interface, and needs only MPFR", function()
  local symbols = {}
  for name in shell("nm -D --defined-only moved/libdropbench.so"):gmatch " T ([^_]%S+)" do
    symbols[#symbols + 1] = name:gsub("^dropbench_", "")
  end
  tap.equal(table.concat(symbols, " "),
    "conserved conserved_source create destroy load primitive primitive_source version")
  local needed = shell "ldd moved/libdropbench.so"
  tap.matches(needed, "libmpfr")
  for _, name in ipairs { "lua", "hdf5", "mpi", "sqlite", "omp" } do
    tap.ok(not needed:find("lib%a?" .. name), name)
  end
  tap.equal("dropbench " .. shell "pkg-config --modversion dropbench", shell '"$PROGRAM" --version')
end)

tap.test("the manual's commands build both callers, which agree", function()
  shell [[ln -s "$SOURCE/examples" examples]]
  local commands = cli.read(cli.source .. "/docs/library.md"):match "\n```sh\n(.-)\n```"
  shell([[dropbench() { "$PROGRAM" "$@"; }
    cc() { command cc -std=c99 -Wall -Wextra -Werror $(cat flags) "$@"; }
    gfortran() { command gfortran -std=f2003 -Wall -Werror $(cat flags) "$@"; }
    ]] .. commands)
  local from_c = called("./caller-c", "waves.flow")
  tap.equal(#from_c[3], 14)
  tap.equal(called("./caller-fortran", "waves.flow"), from_c)
  for _, program in ipairs { "./caller-c", "./caller-fortran" } do
    local result = cli.spawn { program, "absent.flow", cwd = folder }
    tap.equal(result.status, 2)
    tap.matches(result.stderr, "absent.flow: No such file or directory\n")
  end
end)

for _, words in ipairs {
  { "droplet-convergence", "dim=3" }, { "static-droplet", "dim=3" },
  { "manufactured", "dim=3" }, { "linear-waves", "dim=3", "family=capillary" },
  { "shock-tube", "dim=3", "axis=y" },
  { "linear-waves", "dim=3", "kapila=false", "amplitude=0.01" },
  { "shock-tube", "dim=3", "problem=epoxy-spinel", "kapila=false" },
} do
  tap.test("the library gives the values of " .. table.concat(words, " "), function()
    cli.write(folder .. "/point.csv", "x,y,z\n0.75,0.5,0.25\n")
    shell([["$PROGRAM" export "$@" --out case.flow
      "$PROGRAM" export "$@" t=0.125 --at point.csv --ghosts --out point-values.csv]],
      table.unpack(words))
    local row = csv.read(folder .. "/point-values.csv")[1]
    local found = called("./caller-c", "case.flow")
    for i, name in ipairs(PRIMITIVE) do
      local v, q = row[name] or 0, row[CONSERVED[i] or name] or 0
      tap.near(found[1][i], v, 1e-14 * math.abs(v), name)
      tap.near(found[2][i], q, 1e-12 * math.abs(q), "conserved " .. name) -- |b| has a floor
      tap.equal(found[3][i] ~= 0, words[1] == "manufactured", "source of " .. name)
    end
  end)
end

tap.test("the source of the liquid's mass is ∂t(α1ρ1) + ∇·(α1ρ1u)", function()
  local flow, step, residual = subject.load("manufactured", {}, {}).solution, 1e-5, 0
  for axis, carrier in ipairs { "u", "v", "w", "time" } do
    for _, side in ipairs { -1, 1 } do
      local at = { 0.75, 0.5, 0.25, 0.125 }
      at[axis] = at[axis] + side * step
      local v = flow(table.unpack(at))
      residual = residual + side * v.alpha1 * v.rho1 * (v[carrier] or 1) / (2 * step)
    end
  end
  tap.near(called("./caller-c", "waves.flow")[3][1], residual, 1e-8) -- the differences' own error
end)

tap.test("threads share flows and make their own, and bad descriptions are refused", function()
  tap.equal(shell [[
    "$PROGRAM" export ellipse-oscillation --out ellipse.flow >/dev/null
    cc -pthread $(cat flags) "$SOURCE/tests/build/library_user.c" \
      $(pkg-config --cflags --libs dropbench) -o user
    ./user]], table.concat({
      "threads agree", "flow is missing: droplet, ellipse, riemann, manufactured or linear_wave",
      "the description is of version 2, but this library reads version 1", "gamma1 is missing",
      "unknown key 'radus'", "sigma is given twice", "u must be a finite number, not '0,5'",
      "expected key=value, not 'fast'", "ripple must lie between -1 and 1, not 2",
      "the ellipse is known at t = 0 alone", "",
    }, "\n"))
end)

tap.done()
