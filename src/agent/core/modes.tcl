# What the agent is in the middle of. Every module needs to know, so these few flags live here.

namespace eval ::tclrun {
    # Above 0 while a package or the library loads. Its code is left alone.
    variable foreign 0
    variable rebuilding 0
    # Set while a person's command runs on top of the script's stack.
    variable isAside 0
    # Set during a snapshot that is taken just after a command failed. A resume from it runs that command again.
    variable isRetrying 0
    # When the main script began in this process, in milliseconds.
    variable startTime 0
    # The variables of the agent that a checkpoint holds: the name there, to the variable's full name.
    variable carried {}
}

proc ::tclrun::Elapsed {} {
    variable startTime
    expr {[::tcl::clock::milliseconds] - $startTime}
}

# Sets the variables that modules declare as their `settings`. Each name is written as MODULE::VARIABLE.
proc ::tclrun::Configure {args} {
    foreach {name value} $args {set ::tclrun::$name $value}
}

# Has checkpoints hold these variables of the calling module. Their plain names are part of the store's format.
proc ::tclrun::Carry {args} {
    variable carried
    foreach name $args {dict set carried $name [uplevel 1 [list namespace which -variable $name]]}
}

proc ::tclrun::CarriedValues {} {
    variable carried
    dict for {name variable} $carried {dict set values $name [set $variable]}
    return $values
}

proc ::tclrun::RestoreCarried {values} {
    variable carried
    dict for {name value} $values {
        if {[dict exists $carried $name]} {set [dict get $carried $name] $value}
    }
}
