# Makes x86-64 assembly count its own arithmetic on doubles, in the DbCounts of copy.h. A sum,
# product, quotient or root is one flop, and a fused multiply-add two. Comparisons, minima and
# changes of sign are none. For any other `machine` the text is left as it is.

# Changes no register and no flag, and keeps off the stack, which the code may use unannounced.
function count(offset, amount) {
    print "\tmovq %rax, db_counts+16(%rip)"
    print "\tmovq db_counts+" offset "(%rip), %rax"
    print "\tleaq " amount "(%rax), %rax"
    print "\tmovq %rax, db_counts+" offset "(%rip)"
    print "\tmovq db_counts+16(%rip), %rax"
}

{ print }

machine ~ /^x86_64/ && $1 ~ /^v?(h?add|h?sub|addsub|mul|div|sqrt|fn?m(add|sub)[a-z0-9]*)[sp]d$/ {
    lanes = $1 ~ /sd$/ ? 1 : /%zmm/ ? 8 : /%ymm/ ? 4 : 2
    count(0, $1 ~ /^vf/ ? 2 * lanes : lanes)
    if ($1 ~ /div|sqrt/)
        count(8, lanes)
}
