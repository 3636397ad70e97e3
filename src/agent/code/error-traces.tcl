# Turns error traces through rewritten code back into those that the original would have given.

namespace eval ::tclrun::code {
    variable siteDescriptions
    array set siteDescriptions {}
    variable originalTraces
    array set originalTraces {}
}

# "helper" for an added command, else the keys that `info frame` should give, and the name of its proc.
proc ::tclrun::code::SiteDescription {command} {
    variable siteDescriptions
    set beginning [string range $command 0 250]
    if {![info exists siteDescriptions($beginning)]} {set siteDescriptions($beginning) [Ask site $beginning]}
    return $siteDescriptions($beginning)
}

proc ::tclrun::code::OriginalTrace {trace} {
    variable originalTraces
    if {[string first \v $trace] < 0} {return $trace}
    if {![info exists originalTraces($trace)]} {
        if {[array size originalTraces] > 500} {array unset originalTraces *}
        set originalTraces($trace) [Ask trace $trace]
    }
    return $originalTraces($trace)
}

proc ::tclrun::code::OriginalOptions {options} {
    if {[dict exists $options -errorinfo]} {dict set options -errorinfo [OriginalTrace [dict get $options -errorinfo]]}
    if {[dict exists $options -during]} {dict set options -during [OriginalOptions [dict get $options -during]]}
    return $options
}

proc ::tclrun::code::TidyOptions {name} {
    upvar 1 $name options
    if {![dict exists $options -errorinfo]} return
    set options [OriginalOptions $options]
    Announce optionsCaught options
}

proc ::tclrun::code::Caught {code name} {
    if {$code == 1} {uplevel 1 [list ::tclrun::code::TidyOptions $name]}
    return $code
}

proc ::tclrun::code::ErrorInfoRead {args} {
    if {[info exists ::errorInfo]} {set ::errorInfo [OriginalTrace $::errorInfo]}
}

proc ::tclrun::code::BackgroundError {handler message options} {
    set options [OriginalOptions $options]
    if {[dict get $options -code] == 1 && [namespace which -command ::bgerror] eq ""
        && ![info exists ::auto_index(bgerror)]} {
        return [chan puts stderr [dict get $options -errorinfo]]
    }
    uplevel #0 [list {*}$handler $message $options]
}
