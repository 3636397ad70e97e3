# Makes introspection show the script as it was written, and none of the agent.

proc ::tclrun::script::Disguise {} {
    foreach {ensemble subcommands} {
        ::info {body InfoBody locals InfoLocals vars InfoVars frame InfoFrame errorstack InfoErrorStack}
        ::file {channels ChannelNames}
        ::chan {names ChannelNames}
        ::namespace {inscope Inscope children NamespaceChildren}
        ::oo::InfoClass {definition ClassDefinition constructor ClassConstructor destructor ClassDestructor}
        ::oo::InfoObject {definition ObjectDefinition}
    } {
        if {![namespace ensemble exists $ensemble]} continue
        set map [namespace ensemble configure $ensemble -map]
        foreach {subcommand wrapper} $subcommands {
            if {$subcommand ne "errorstack" || $::tclrun::hasErrorStack} {dict set map $subcommand ::tclrun::$wrapper}
        }
        namespace ensemble configure $ensemble -map $map
    }
    rename ::trace ::tclrun::trace
    interp alias {} ::trace {} ::tclrun::Trace
    rename ::source ::tclrun::real::source
    interp alias {} ::source {} ::tclrun::Source
    code::CountIdleReferences
    rename ::apply ::tclrun::apply
    if {[namespace which -command ::tailcall] ne ""} {
        interp alias {} ::apply {} ::tclrun::Apply
    } else {
        namespace ensemble create -command ::apply -prefixes 0 -unknown ::tclrun::code::ApplyWords
    }
    interp bgerror {} [list ::tclrun::BackgroundError [interp bgerror {}]]
}

proc ::tclrun::script::InfoLocals {args} {WithoutTemporaries [Forward [linsert $args 0 ::tcl::info::locals]]}
proc ::tclrun::script::InfoVars {args} {WithoutTemporaries [Forward [linsert $args 0 ::tcl::info::vars]]}
proc ::tclrun::script::InfoBody {args} {code::OriginalBody [Forward [linsert $args 0 ::tcl::info::body]]}

proc ::tclrun::script::InfoErrorStack {args} {
    set stack [Forward [linsert $args 0 ::tcl::info::errorstack]]
    expr {[llength $args] > 0 ? $stack : [driver::OriginalErrorStack $stack]}
}

proc ::tclrun::script::NamespaceChildren {args} {
    lsearch -all -inline -not -exact [Forward [linsert $args 0 ::tcl::namespace::children]] ::tclrun
}

proc ::tclrun::script::OriginalDefinition {definition} {
    if {[llength $definition] == 2} {lset definition 1 [code::OriginalBody [lindex $definition 1]]}
    return $definition
}

proc ::tclrun::script::ClassDefinition {args} {
    OriginalDefinition [Forward [linsert $args 0 ::oo::InfoClass::definition]]
}
proc ::tclrun::script::ClassConstructor {args} {
    OriginalDefinition [Forward [linsert $args 0 ::oo::InfoClass::constructor]]
}
proc ::tclrun::script::ClassDestructor {args} {
    code::OriginalBody [Forward [linsert $args 0 ::oo::InfoClass::destructor]]
}
proc ::tclrun::script::ObjectDefinition {args} {
    OriginalDefinition [Forward [linsert $args 0 ::oo::InfoObject::definition]]
}

proc ::tclrun::script::ChannelNames {args} {
    if {[llength $args] > 1} {Forward [linsert $args 0 ::tcl::file::channels]}
    ScriptChannels {*}$args
}

proc ::tclrun::script::InfoFrame {args} {
    if {[llength $args] > 1 || ![string is integer [lindex $args 0]]} {Forward [linsert $args 0 ::tcl::info::frame]}
    set frames [ScriptFrames]
    if {[llength $args] == 0} {return [llength $frames]}
    set wanted [lindex $args 0]
    set index [expr {$wanted > 0 ? $wanted - 1 : [llength $frames] - 1 + $wanted}]
    if {$index < 0 || $index >= [llength $frames]} {
        return -code error -errorcode [list TCL LOOKUP LEVEL $wanted] "bad level \"$wanted\""
    }
    return [OriginalFrame {*}[lindex $frames $index]]
}

# The frames that a plain run would have, each with the driver that it runs directly under, if any.
proc ::tclrun::script::ScriptFrames {} {
    # Tcl counts levels from the proc that asks, which is three above the script: InfoFrame, this, and RawFrames.
    set frames {}
    set context [dict create level [expr {[info level] + 1}]]
    set previous {}
    foreach frame [stack::RawFrames $::tclrun::stack::baseDepth] {
        if {$frame eq "driver" || ([string first \v [dict get $frame cmd]] >= 0
            && [code::SiteDescription [dict get $frame cmd]] eq "helper")} {
            set previous $frame
            continue
        }
        set place [Only $frame type line file cmd]
        if {![dict exists $frame proc] || ![IsOwn [dict get $frame proc]]} {
            set context [dict remove $frame type line file cmd]
        }
        lappend frames [list $place $context [expr {$previous eq "driver"}]]
        set previous $frame
    }
    return $frames
}

proc ::tclrun::script::OriginalFrame {place context isDriven} {
    if {[dict exists $context level]} {dict incr context level -3}
    if {[dict exists $context lambda]} {
        dict set context lambda [lindex [code::OriginalCall [list apply [dict get $context lambda]]] 1]
    }
    set command [dict get $place cmd]
    lassign [expr {[string first \v $command] >= 0 ? [code::SiteDescription $command]
        : [UnmarkedSite $place $context $isDriven]}] known name
    if {[dict exists $known file]} {
        dict set known file [FromSystem [dict get $known file]]
        set place [dict merge $known [dict create cmd $command] $known]
    } else {
        set place [dict merge $place $known]
    }
    # A rebuilt proc runs under a stand-in that is gone by now.
    if {$name ne "" && ![dict exists $context proc]} {set context [dict merge [dict create proc $name] $context]}
    dict merge $place $context
}

# A core command has no mark, but is on the stack when it fires a trace.
proc ::tclrun::script::UnmarkedSite {place context isDriven} {
    set line [dict get $place line]
    if {[dict get $place type] eq "proc" && [dict exists $context proc]
        && [info procs [dict get $context proc]] ne ""} {
        return [Ask bodyLine [code::MarkOf [::tcl::info::body [dict get $context proc]]] $line]
    }
    set entry [lindex [stack::Drivers] end]
    if {!$isDriven || $entry eq "" || [dict get $entry kind] ne "file"} {return {}}
    Ask fileLine [dict get $entry unit] $::tclrun::stack::commandIndex([dict get $entry unit]) $line
}
