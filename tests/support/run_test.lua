-- A sanitizer's finding must fail a test that pays no heed to the process that made it.
local cli = require "support.cli"
local tap = require "support.tap"

local build = cli.tmpdir()
local FLAGS = "-fsanitize=address,undefined -fno-sanitize-recover=all"
cli.write(build .. "/config.h", ('#define DB_FLAGS "%s"\n'):format(FLAGS))
cli.write(build .. "/dropbench", '#!/bin/sh\n"${0%/*}/faulty" "$FAULT" 2>/dev/null\nexit 0\n')
cli.write(build .. "/faulty.c", [[
  #include <limits.h>
  #include <stdlib.h>
  int main(int count, char **words) {
      char *volatile bytes = malloc(1);
      volatile int largest = INT_MAX;
      if (*words[1] == 'a') bytes[count] = 0;
      if (*words[1] == 'o') largest += count;
      if (*words[1] != 'l') free(bytes);
      bytes = NULL;
  }]])
local made = cli.spawn { "sh", "-ec", "chmod +x dropbench; cc -O1 $0 faulty.c -o faulty", FLAGS,
  cwd = build }
assert(made.status == 0, made.stderr)

local function run_with(fault)
  return cli.spawn { cli.source .. "/tests/support/run", arg[0], env = { FAULT = fault,
    DROPBENCH = build .. "/dropbench", ASAN_OPTIONS = false, UBSAN_OPTIONS = false } }
end

tap.test("a sound program passes", function()
  tap.equal(run_with "none", { status = 0, stdout = "", stderr = "" })
end)

for fault, report in pairs {
  access = "heap%-buffer%-overflow", overflow = "overflow", leak = "detected memory leaks",
} do
  tap.test("a planted " .. fault .. " fails the test", function()
    local result = run_with(fault)
    tap.equal(result.status, 1)
    tap.matches(result.stderr, report)
  end)
end

tap.done()
