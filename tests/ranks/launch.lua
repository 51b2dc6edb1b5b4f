-- Starts the program on several ranks of this machine.
local cli = require "support.cli"
local system = require "dropbench.native.system"
local util = require "dropbench.base.util"

local launch = {
  available = system.build().mpi and cli.spawn { "sh", "-c", "command -v mpirun" }.status == 0,
}

-- Shared memory and loopback only; and a hang ends as a failure.
launch.ENVIRONMENT = {
  OMPI_ALLOW_RUN_AS_ROOT = "1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM = "1", MPIEXEC_TIMEOUT = "120",
  OMPI_MCA_rmaps_base_oversubscribe = "1", OMPI_MCA_mpi_yield_when_idle = "1",
  OMPI_MCA_pml = "ob1", OMPI_MCA_btl = "self,vader", OMPI_MCA_oob_tcp_if_include = "lo",
  OMPI_MCA_btl_vader_single_copy_mechanism = "none", OMPI_MCA_plm = "isolated",
  OMP_WAIT_POLICY = "passive",
}

function launch.command(ranks)
  return ranks == 1 and { cli.program } or { "mpirun", "-n", tostring(ranks), cli.program }
end

function launch.run(ranks, folder, ...)
  local command = util.extend(launch.command(ranks), { ... })
  command.cwd, command.env = folder, launch.ENVIRONMENT
  return cli.spawn(command)
end

-- Runs a command, and sends it a signal once a file exists. As a batch system would, it goes to
-- the ranks themselves, unless it is one that mpirun only passes on.
local SIGNAL_WHEN = [[
  signal=$1 pattern=$2; shift 2
  "$@" & program=$!
  while kill -0 $program && ! ls $pattern >/dev/null 2>&1; do :; done
  [ "$1" = mpirun ] && [ "$signal" != USR1 ] &&
    ranks=$(grep -ls "^PPid:.$program\$" /proc/*/status)
  kill -s "$signal" $(echo "${ranks-/proc/$program/}" | cut -d / -f 3); wait $program]]

function launch.signalled(signal, pattern, ranks, folder, arguments)
  local command = { "sh", "-c", SIGNAL_WHEN, "sh", signal, pattern, cwd = folder,
    env = launch.ENVIRONMENT }
  return cli.spawn(util.extend(util.extend(command, launch.command(ranks)), arguments))
end

-- The numbers of ranks that can be tried here.
launch.COUNTS = launch.available and { 1, 2, 3 } or { 1 }

return launch
