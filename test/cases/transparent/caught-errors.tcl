# Traces and options of errors that the script catches.
proc sorted {pairs} {foreach key [lsort [dict keys $pairs]] {lappend all $key [dict get $pairs $key]}; return $all}
proc report {script} {
    set code [catch {uplevel 1 $script} message options]
    dict unset options -errorstack
    puts [list $code $message [sorted $options]]
    puts [list $::errorCode $::errorInfo]
}
proc fail {args} {error failed {} {MY CODE}}
proc fine {x} {return $x}
proc looping {} {
    foreach a {1} {
        for {set i 0} {$i < 1} {incr i} {
            while 1 {fine [fail $a]}
        }
    }
}
report looping
report {foreach a {1} {
    fine 1
    fail
}}
report {lmap a {1} {dict for {k v} {a 1} {fail}}} ;# Needs: lmap
report {if {[fine 1] && [fail]} {}}
report {set x "[fine a] [fail b]"}
report {expr {[fine 1] / [fine 0]}}
report {switch a {a {fail}}}
report {eval {fine 1
    fail}}
report {namespace eval space {fail}}
report {apply {{} {fine [fail]}}}
report {source lib/failing.tcl}
report {foreach a "\{" {fine $a}}
report {foreach {} {1} {fine 1}}
report {fine [fine 1] $missing}
report {fine [fine 1] [fine 2]}
oo::class create Job {method run {} {foreach a {1} {fail}}} ;# Needs: TclOO
report {[Job create job] run} ;# Needs: TclOO
report {coroutine co apply {{} {yield [fail]}}} ;# Needs: coroutines
report "fail [string repeat {long } 60]"
proc handling {} {
    try {
        fine [fail]
    } on error {message options} {
        puts [list [dict get $options -errorline] [dict get $options -errorinfo]]
    }
}
handling ;# Needs: try
