# The script's log, and what observers share: short forms of values, and places.

namespace eval ::tclrun::script {
    variable LOG_LEVELS {debug info warning error}
    # The index of the lowest level that is shown.
    variable logLevel 1
}

proc ::tclrun::script::log {args} {
    variable LOG_LEVELS
    variable logLevel
    set options {}
    while {[llength $args] > 2 && [set at [lsearch -regexp $args {^-(?:lazy|stack)$}]] >= 0} {
        lappend options [lindex $args $at]
        set args [lreplace $args $at $at]
    }
    if {[llength $args] != 2} {
        return -code error -errorcode {TCL WRONGARGS} \
            {wrong # args: should be "tclrun::log ?-lazy? ?-stack? level text"}
    }
    lassign $args severity text
    if {$severity ni $LOG_LEVELS} {
        return -code error -errorcode [list TCLRUN LEVEL $severity] \
            "bad level \"$severity\": must be debug, info, warning or error"
    }
    if {"-lazy" in $options} {
        if {[lsearch -exact $LOG_LEVELS $severity] < $logLevel} return
        set text [Forward [list ::subst $text]]
    }
    set level [expr {[info level] - 1}]
    Log $severity $level [Preview $text] {} [expr {"-stack" in $options ? [Quietly script::LoggedFrames $level] : ""}]
}

proc ::tclrun::script::vars {args} {
    set variables {}
    foreach name $args {
        upvar 1 $name variable
        lappend variables $name [expr {[array exists variable] ? [PreviewRecord array [array get variable]]
            : [info exists variable] ? [PreviewRecord scalar $variable] : "unset"}]
        regexp {^[^(]*} $name base
        foreach each [list $name $base [uplevel 1 [list [namespace which namespace] which -variable $base]]] {
            if {[variables::IsTransient 0 $each]} {lset variables end transient}
        }
    }
    Log info [expr {[info level] - 1}] {} $variables {}
}

# The script waits for a message that is shown, so that it comes in order with its own output.
proc ::tclrun::script::Log {severity level text variables frames} {
    variable LOG_LEVELS
    variable logLevel
    variables::TellSecrets
    set how [expr {[lsearch -exact $LOG_LEVELS $severity] < $logLevel ? "Tell" : "Ask"}]
    $how log $severity [::tcl::clock::milliseconds] [ProcNameAt $level] [lindex [Places 1] 1] $text $variables $frames
    return
}

proc ::tclrun::script::LoggedFrames {top} {
    # See frame-safety.tcl.
    set places [Places [expr {[Coroutine] eq "" ? 1000 : 1}]]
    set frames {}
    for {set level 0} {$level <= $top} {incr level} {
        set locals {}
        dict for {name record} [failure::PlainLocals $level] {lappend locals $name [PreviewRecord {*}$record]}
        set place [expr {[dict exists $places $level] ? [dict get $places $level] : ""}]
        lappend frames [list [expr {$level > 0 ? [PreviewCall $level] : ""}] $place $locals]
    }
    return $frames
}

# For the innermost levels, where each is: the start of a marked command, or in code left alone a file and a line.
proc ::tclrun::script::Places {limit} {
    set places {}
    for {set depth [expr {[::tcl::info::frame] - 1}]} {$depth > 0 && [dict size $places] < $limit} {incr depth -1} {
        set frame [::tcl::info::frame $depth]
        set level [expr {[dict exists $frame level] ? [info level] - [dict get $frame level] : 0}]
        if {[dict exists $places $level] || ![dict exists $frame cmd]} continue
        set beginning [string range [dict get $frame cmd] 0 250]
        if {[string first \v $beginning] >= 0} {
            dict set places $level [list $beginning]
        } elseif {[dict exists $frame file] && [dict get $frame file] ne $::tclrun::bootFile} {
            dict set places $level [list [ToSystem [dict get $frame file]] [dict get $frame line]]
        }
    }
    return $places
}

# The proc or method that runs at a level, if any.
proc ::tclrun::script::ProcNameAt {level} {
    if {![IsProcLevel $level]} return
    set namespace [LevelNamespace $level]
    if {[namespace which -command ${namespace}::my] ne "" && [set call [Quietly script::MethodCallAt $level]] ne ""} {
        lassign $call chain index
        lassign [lindex $chain $index] - name class
        return "[string trimleft [expr {$class eq "object" ? [uplevel #$level ::oo::Helpers::self] : $class}] :] $name"
    }
    set name [namespace tail [lindex [info level $level] 0]]
    expr {$name eq "apply" ? $name : [string trimleft [Qualified $namespace $name] :]}
}

proc ::tclrun::script::MethodCallAt {level} {
    if {![catch {uplevel #$level {::oo::Helpers::self call}} call]} {return $call}
}

proc ::tclrun::script::PreviewCall {level} {PreviewWords [code::OriginalCall [info level $level]]}
