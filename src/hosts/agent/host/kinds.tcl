# Sorts the tool's commands into the kinds that the profile's keys stand for. One that fits no pattern is `unknown`.

namespace eval ::tclrun::host {
    # Where several patterns match, a later kind wins over an earlier one, and a whole name over a wildcard.
    variable KINDS {queries lookups reports saved replay-unsaved replay-after replay loses skip}
    # The commands that the host has and plain Tcl has not. An imported one is listed under both of its names.
    variable toolCommands {}
    # The rest is by a command's own full name. That is where its traces are, and they see calls of its imports too.
    variable kinds {}
    # The shortest name that calls each command from the global namespace.
    variable shortName
    array set shortName {}
    # All names of each command, for Tcl 8.5, where a trace does not see the calls of imports.
    variable allNames
    array set allNames {}
    # For a command whose kind depends on its arguments: a list of patterns over those, each followed by its kind.
    variable argumentKinds
    array set argumentKinds {}
}

proc ::tclrun::host::NoteToolCommands {} {
    variable toolCommands {}
    variable shortName
    set plain [interp create -safe]
    set names [concat [interp hidden $plain] [interp eval $plain {info commands}]]
    lappend names unknown tclLog tclrun pause checkpoint bp
    lappend names tcl_unknown orig_clock {*}[FindTclsOwn $names]
    foreach name $names {set isPlain(::[string trimleft $name :]) 1}
    interp delete $plain
    foreach name [AllCommands] {
        set origin [namespace origin $name]
        if {[info exists isPlain($origin)] || [regexp {^::(?:(?:tcl|oo|zlib|tclrun)::|auto_)} $origin]} continue
        lappend toolCommands $name
        lappend ::tclrun::host::allNames($origin) $name
        # Global names come first.
        if {![info exists shortName($origin)]} {set shortName($origin) [string trimleft $name :]}
    }
}

# The commands that a pattern matches by any of their names.
proc ::tclrun::host::CommandsLike {pattern} {
    variable toolCommands
    set found {}
    foreach name [lsearch -all -inline -glob $toolCommands ::[string trimleft $pattern :]] {
        if {[namespace which -command $name] ne ""} {lappend found [namespace origin $name]}
    }
    return $found
}

# The commands that a key's patterns match, as the keys of a dict.
proc ::tclrun::host::Matching {key} {
    set found {}
    foreach pattern [Setting $key] {
        foreach name [CommandsLike $pattern] {dict set found $name {}}
    }
    return $found
}

proc ::tclrun::host::SortToolCommands {} {
    variable KINDS
    variable kinds {}
    variable argumentKinds
    foreach name [CommandsLike *] {dict set kinds $name unknown}
    set named {}
    foreach kind $KINDS {
        foreach pattern [Setting $kind] {
            set hasArguments [regexp {^(\S+)\s+(.*)} $pattern -> pattern arguments]
            foreach name [CommandsLike $pattern] {
                if {$hasArguments} {
                    lappend argumentKinds($name) $arguments $kind
                } elseif {$kind eq "skip" || ![regexp {[*?\[]} $pattern]} {
                    dict set named $name $kind
                } else {
                    dict set kinds $name $kind
                }
            }
        }
    }
    foreach name [if {[dict exists $::tclrun::host::profile skip-procs]} {dict keys $kinds}] {
        if {[info procs $name] ne ""} {dict set kinds $name skip}
    }
    set kinds [dict merge $kinds $named]
}

# The kind of one call. In a pattern, a last word `*` also stands for no word at all.
proc ::tclrun::host::KindOfCall {name command} {
    variable kinds
    variable argumentKinds
    set kind [dict get $kinds $name]
    if {![info exists argumentKinds($name)]} {return $kind}
    set arguments [join [lrange $command 1 end]]
    foreach {pattern each} $argumentKinds($name) {
        if {[string match $pattern $arguments] || [string match $pattern "$arguments "]} {set kind $each}
    }
    return $kind
}

# Whether the tool has commands, and the profile says what to do with none of them.
proc ::tclrun::host::KnowsNoCommand {} {
    variable kinds
    variable argumentKinds
    expr {[lsort -unique [dict values $kinds]] eq "unknown" && [array size argumentKinds] == 0 && [Setting save] eq ""}
}
