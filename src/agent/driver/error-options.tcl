# An error that leaves a block passes through the agent's procs, which catch it and raise it again. This keeps that
# from showing in the error's options.

namespace eval ::tclrun::driver {
    # The keys that an error had before the agent last raised it again, and its stack by then.
    variable raisedKeys {}
    variable raisedStack {}
    Subscribe optionsCaught ::tclrun::driver::TidyCaught
}

# For `RunBlock`, at the level `own`, which has run a script at `target` for a command at `from`.
proc ::tclrun::driver::TidyRaised {options own from target} {
    if {![dict exists $options -errorstack]} {return $options}
    set keys [dict keys [InOriginalOrder $options]]
    set stack [dict get $options -errorstack]
    if {[lindex $stack end-1] eq "CALL" && [lindex $stack end 0] eq "RunBlock"} {set stack [lrange $stack 0 end-2]}
    variable raisedKeys $keys
    variable raisedStack [WithOwnSteps $stack [expr {$own - $target}] $from $target]
    dict replace $options -errorstack $raisedStack
}

# Tcl notes `UP n` for a command that ran n levels below the innermost proc, and else that proc's call. Under a driver,
# the innermost proc is the driver's, `distance` levels above the script.
proc ::tclrun::driver::WithOwnSteps {stack distance from target} {
    set count 0
    for {} {[lrange $stack end-1 end] eq [list UP $distance]} {incr count} {set stack [lrange $stack 0 end-2]}
    set step [if {$from != $target} {list UP [expr {$from - $target}]} elseif {$from > 0} \
        {list CALL [info level $from]}]
    for {} {$count > 0} {incr count -1} {lappend stack {*}$step}
    return $stack
}

# Tcl puts the keys that `return` was given first, and the agent has to give it all of them.
proc ::tclrun::driver::InOriginalOrder {options} {
    variable raisedKeys
    variable raisedStack
    if {$raisedStack eq "" || [lrange [dict keys $options] end-1 end] ne {-code -level}} {return $options}
    if {[lrange [dict get $options -errorstack] 0 [llength $raisedStack]-1] ne $raisedStack} {return $options}
    foreach key $raisedKeys {
        if {[dict exists $options $key]} {dict set ordered $key {}}
    }
    dict merge $ordered $options
}

proc ::tclrun::driver::TidyCaught {name} {
    upvar 2 $name options
    if {![dict exists $options -errorstack]} return
    set options [InOriginalOrder $options]
    variable raisedStack {}
    set hasOwnSteps [regexp {CALL \{(?:RunBatch|Forward|::tclrun::)} [dict get $options -errorstack]]
    if {$hasOwnSteps && [lindex [dict keys $options] 0] eq "-errorstack"} {
        set options [dict merge {-code {} -level {} -errorstack {} -errorcode {} -errorinfo {}} $options]
    }
    dict set options -errorstack [OriginalErrorStack [dict get $options -errorstack]]
}

# For an error that the script has caught under the innermost driver.
proc ::tclrun::driver::OriginalErrorStack {stack} {
    set entry [lindex [stack::Drivers] end]
    if {[lindex $stack end-1] eq "UP" && $entry ne ""} {
        set from [dict get $entry from]
        set target [expr {[dict exists $entry target] ? [dict get $entry target] : $from}]
        # Any other distance is that of a package's own `uplevel`.
        set distance [lindex $stack end]
        if {$distance + $target - $from in [expr {[dict get $entry kind] eq "file" ? {3 4} : 2}]} {
            set stack [WithOwnSteps $stack $distance $from $target]
        }
    }
    set original {}
    set isInFile 0
    set isInStandIn 0
    # A sourced file runs in the frame of its `source`, so its steps are the same as the one that follows them.
    foreach {words kind} [lreverse $stack] {
        if {$kind eq "CALL" && [IsFileDriver $words]} {
            set isInFile 1
        } elseif {$isInFile && $kind eq "UP"} {
            lappend original {*}[lrange $original end-1 end]
        } elseif {$kind eq "CALL" && ([lindex $words 0] eq "Forward" || [IsOwn [lindex $words 0]])
            && [namespace tail [lindex $words 0]] ne "apply"} {
            set isInStandIn 1
        } elseif {$isInStandIn && $kind eq "UP"} {
            set isInStandIn 0
        } elseif {$kind eq "INNER"} {
            lappend original [string map {::tclrun::real:: {}} $words] $kind
        } else {
            lassign {0 0} isInFile isInStandIn
            lappend original [if {$kind eq "CALL"} {code::OriginalCall $words} else {set words}] $kind
        }
    }
    lreverse $original
}

proc ::tclrun::driver::IsFileDriver {words} {expr {[lindex $words 0] in {RunBatch RunInManner}}}
