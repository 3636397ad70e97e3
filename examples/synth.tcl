#!/usr/bin/env -S yosys -q -c
# Synthesises counter.v, and maps it to three sets of gates. It has a mistake on purpose, which the tutorial mends.
yosys -import
set top counter
set budget 100

proc cell_count {} {
    tee -q -o stat.txt stat
    set report [open stat.txt]
    regexp {Number of cells: +(\d+)|(\d+) cells} [read $report] -> count newer
    close $report
    return $count$newer
}

proc map_to {gates} {
    global budget
    design -load generic
    abc -g $gates
    opt_clean
    set cells [cell_count]
    puts "$gates: $cells cells"
    if {$cells > $budget} {
        puts "  that is [expr {$cells - $budgit}] over the budget"
    }
    write_verilog -noattr $gates.v
}

read_verilog $top.v
synth -top $top
set cells [cell_count]
puts "synthesis: $cells cells"

design -save generic
foreach gates {gates simple NAND} {
    map_to $gates
}
puts "done"
