-- `require "dropbench"` gives a module or a program what a case script sees as `dropbench`.
require "dropbench.case.catalogue" -- adds `derive`

return (require "dropbench.case.api")
