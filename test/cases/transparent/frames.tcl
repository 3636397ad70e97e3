# `info frame` gives the script's own files, lines and commands.
proc caller {} {puts [info frame -1]}
caller
proc main {} {
    foreach n {1} {
        if {$n} {caller}
        set x [list a \
            [caller]]
    }
    eval {caller}
    eval [list caller]
    uplevel 1 {caller}
    apply {{} {caller}}
    switch a {
        a {caller}
    }
}
main
namespace eval space {
    caller
}
oo::class create Job {method run {} {caller}} ;# Needs: TclOO
[Job create job] run ;# Needs: TclOO
source lib/located.tcl
