# Tcl 9's loop over the lines of a file.
# Needs: foreachLine
writeFile cells.txt "nand\nnor\ninv\nxor\n"
foreachLine cell cells.txt {if {$cell eq "nor"} pause; puts $cell}
proc find {wanted} {
    foreachLine cell cells.txt {if {$cell eq $wanted} {pause; return "found $cell"}}
}
puts [list [find inv] [llength [file channels]]]
