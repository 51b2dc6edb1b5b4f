-- The benchmarks' instruments, against quantities that are known beforehand.
local cli = require "support.cli"
local copies = require "dropbench.bench.copies"
local hardware = require "dropbench.native.hardware"
local pool = require "dropbench.bench.pool"
local probes = require "dropbench.bench.probes"
local subject = require "dropbench.bench.subject"
local system = require "dropbench.native.system"
local tap = require "support.tap"

local function problem(keys)
  return pool.new({}):problem { case = "droplet-convergence", keys = keys }
end

local function must(command)
  local result = cli.spawn(command)
  assert(result.status == 0, result.stdout .. result.stderr)
  return result.stdout
end

local function on_x86(name, body)
  if system.machine().os:find("x86_64") then return tap.test(name, body) end
  tap.skip(name, "flops are counted on x86-64 only")
end

-- Six flops a turn, of which two divide or take a root; the comparison is none.
local KERNEL = [[
#include <stdio.h>
long db_counts[3];
int main(void) {
    volatile double x = 1, y = 3;
    for (int k = 0; k < 1000; k++) {
        x = __builtin_sqrt(x * y + y) / (x + y) - y;
        x = x < 0 ? -x : x;
    }
    __asm__ volatile("" ::: "memory");
    return printf("%ld %ld %.17g\n", db_counts[0], db_counts[1], x) < 0;
}]]

on_x86("instrumented assembly counts its flops, fused or not, and computes the same", function()
  local folder = cli.tmpdir()
  cli.write(folder .. "/kernel.c", KERNEL)
  for _, target in ipairs { "-march=x86-64", "-march=native" } do
    must { "cc", "-O2", "-fno-math-errno", target, "-S", "kernel.c", cwd = folder }
    local function output(machine)
      cli.write(folder .. "/counted.s", must { "awk", "-v", "machine=" .. machine, "-f",
        cli.source .. "/src/bench/count-flops.awk", folder .. "/kernel.s" })
      must { "cc", "counted.s", "-o", "counted", cwd = folder }
      return { must({ folder .. "/counted" }):match("(%d+) (%d+) (%S+)") }
    end
    local plain = output "another"
    tap.equal({ plain[1], plain[2] }, { "0", "0" })
    tap.equal(output "x86_64-linux-gnu", { "6000", "2000", plain[3] }, target)
  end
end)

on_x86("the flops of a node depend on the scheme, and not on the mesh", function()
  local coarse = probes.flops(problem { cells = 8 })
  tap.near(probes.flops(problem { cells = 16 }), coarse, 0.01 * coarse, "but for the time step")
  tap.ok(probes.flops(problem { cells = 8, picard = "full" }) > coarse)
  tap.equal(copies.load("scalar").counts(), { flops = 0, divisions = 0 }, "the baseline is plain")
end)

tap.test("the scalar copy has one lane, and takes the program's steps", function()
  local scalar, prepared = copies.load("scalar"), problem { cells = 8, picard = "full" }
  local ours <close> = subject.new(prepared)
  local copy <close> = subject.new(prepared, scalar)
  tap.equal(scalar.lanes, 1)
  -- Each step follows from the state, so the time tests that too, but for round-off.
  local time = ours:advance({ max_steps = 20 }).time
  tap.near(copy:advance({ max_steps = 20 }).time, time, 1e-11 * time)
end)

tap.test("a copy from another build, or a file that is none, is refused", function()
  local module = cli.read(cli.program:match("^(.*)/") .. "/copies/scalar.so")
  local other, changes = module:gsub("%f[%d]%d+ %d%d%d%d%d+\0", function(stamp)
    return "x" .. stamp:sub(2)
  end)
  tap.ok(changes > 0)
  local folder = cli.tmpdir()
  tap.fails(function() hardware.load_copy(cli.write(folder .. "/other.so", other)) end,
    "other.so is from another build")
  tap.fails(function() hardware.load_copy(cli.write(folder .. "/text.so", "text")) end,
    "cannot load .*text.so")
end)

tap.test("a footprint tells the pages read from the pages written", function()
  local size, slack = 1 << 25, 1 << 20 -- the interpreter's own pages stay within the slack
  local text, stream = ("a"):rep(size), hardware.stream(size)
  -- AddressSanitizer reads one byte of its own for every eight.
  local shadow = system.build().flags:find "%-fsanitize=address" and size / 8 or 0
  local read = hardware.footprint(function() return text:find("b", 1, true) end)
  tap.near(read.touched, size + shadow / 2, slack + shadow / 2)
  tap.near(read.written, 0, slack)
  local updated = hardware.footprint(stream)
  tap.near(updated.touched, size + shadow / 2, slack + shadow / 2)
  tap.near(updated.written, size / 2, 3 * slack, "a huge page may straddle the halves")
  tap.fails(function() hardware.footprint(error) end, "failed")
end)

tap.test("no cell of the timed flow is like its neighbour along x", function()
  for dim = 1, 3 do
    local timed <close> = subject.new(problem { dim = dim, cells = 8 })
    local points = {}
    for k = 0, 8 ^ dim - 1 do
      points[#points + 1] = { k % 8 * 0.75 - 2.9, k // 8 % 8 * 0.75 - 2.8, k // 64 * 0.75 - 2.7 }
    end
    local rho = timed.solver:sample(points, { "rho1" }).rho1
    for k = 2, #rho do tap.ok(math.abs(rho[k] - rho[k - 1]) > 1e-6, dim) end
  end
end)

tap.test("a sampled run starts again at its end, and one that cannot last is reported", function()
  local short <close> = subject.new(problem { cells = 8, t_end = 0.03 })
  for _ = 1, 10 do tap.ok(short:sample(0) > 0) end
  local unstable <close> = subject.new(problem { cells = 8, cfl = 200 })
  tap.fails(function() unstable:sample(1) end, "broke down")
  tap.ok(unstable.broke_down)
end)

tap.done()
