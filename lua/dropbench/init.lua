-- `require "dropbench"` gives a module or a program what a case script sees as `dropbench`.
require "dropbench.catalogue" -- adds `derive`

return (require "dropbench.api")
