# What the agent relies on and Tcl does not document. Each entry was checked against the sources of 8.5.14, 8.6.8,
# 8.6.17 and 9.0.4, and says what happens on a Tcl where it does not hold. The lint keeps ::tcl::unsupported in here.

namespace eval ::tclrun {
    variable canSeeTypes [llength [info commands ::tcl::unsupported::representation]]
    variable isTcl85 [expr {[info tclversion] eq "8.5"}]
    # How the coroutine that is being looked into was suspended, and what the look gave: a result and its options.
    variable suspension {}
    variable probed {}
}

# --- The commands behind ensembles (tclCmdIL.c, tclNamesp.c, tclIOCmd.c, tclClock.c, tclOOInfo.c)
#
# `info body` is carried out by ::tcl::info::body, and so on. The agent calls such commands directly, because it and the
# script both change the ensembles. A name that is missing becomes an alias of whatever the subcommand leads to.

proc ::tclrun::SupplySubcommands {} {
    variable isTcl85
    if {$isTcl85} {foreach name {file namespace} {MakeEnsemble $name}}
    foreach {ensemble home subcommands} {
        ::info ::tcl::info {body coroutine exists frame locals vars}
        ::namespace ::tcl::namespace {children current inscope which}
        ::clock ::tcl::clock {microseconds milliseconds}
        ::file ::tcl::file {channels}
    } {
        foreach subcommand $subcommands {
            if {[namespace which -command ${home}::$subcommand] ne ""} continue
            set map [if {[namespace ensemble exists $ensemble]} {namespace ensemble configure $ensemble -map}]
            set target [dict get [dict merge [list $subcommand [list $ensemble $subcommand]] $map] $subcommand]
            interp alias {} ${home}::$subcommand {} {*}$target
        }
    }
}

# In Tcl 8.5 `file` and `namespace` are plain commands. An ensemble in front of one lets single subcommands be replaced,
# and unlike a proc it adds no level. The message for a bad option names the subcommands; any that it leaves out still
# arrive, by way of the handler for unknown ones.
proc ::tclrun::MakeEnsemble {name} {
    if {[namespace ensemble exists ::$name] || [info procs ::$name] ne ""} return
    rename ::$name ::tclrun::$name
    catch {$name ?} message
    foreach subcommand [regexp -all -inline {\w+(?=,|$)} $message] {
        dict set map $subcommand [list ::tclrun::$name $subcommand]
    }
    # The agent puts traces on these.
    set traced {
        namespace {eval import}
        file {
            attributes copy delete link mkdir rename
            executable exists isdirectory isfile lstat mtime readable readlink size stat type writable
        }
    }
    foreach subcommand [dict get $traced $name] {
        interp alias {} ::tcl::${name}::$subcommand {} {*}[dict get $map $subcommand]
        dict set map $subcommand ::tcl::${name}::$subcommand
    }
    namespace ensemble create -command ::$name -map $map -unknown [list ::tclrun::PassSubcommand ::tclrun::$name]
}

proc ::tclrun::PassSubcommand {command ensemble subcommand args} {list $command $subcommand}

# --- The inner form of a value: ::tcl::unsupported::representation (tclObj.c, from 8.6)
#
# Without it every value counts as text. That is slower for large lists, and a series of `lseq` is saved in full.

# A word such as list, dict, arithseries or pure (for plain text), or nothing.
proc ::tclrun::TypeOf {value} {
    variable canSeeTypes
    if {$canSeeTypes} {lindex [scan [::tcl::unsupported::representation $value] "value is a %s"] 0}
}

# Whether a value is a list that has no text yet. Making that text would cost as much as its largest element.
proc ::tclrun::IsPureList {value} {
    variable canSeeTypes
    expr {$canSeeTypes
        && [string match "value is a list *, no string representation" [::tcl::unsupported::representation $value]]}
}

# How many references a value has, or nothing.
proc ::tclrun::References {value} {
    variable canSeeTypes
    if {$canSeeTypes} {lindex [scan [::tcl::unsupported::representation $value] "%*\[^0-9\]%d"] 0}
}

# --- Suspended coroutines (tclBasic.c)
#
# ::tcl::unsupported::corotype (from 8.6.10) says how one waits, and ::tcl::unsupported::inject (8.6) runs a command in
# it. Tcl 9 documents `coroinject` and `coroprobe` for the second job. Without corotype, the coroutine is woken for a
# moment to find out. With no way into it, it is named as a lost command, and a stop inside it is put off.

proc ::tclrun::CanProbeCoroutines {} {
    expr {[namespace which -command ::coroprobe] ne "" || [namespace which -command ::tcl::unsupported::inject] ne ""}
}

proc ::tclrun::IsCoroutine {name} {expr {[CanProbeCoroutines] && ![catch {SuspendedBy $name}]}}

# Returns yield, yieldto or active, and fails for a command that is no coroutine.
proc ::tclrun::SuspendedBy {name} {
    variable suspension
    if {[namespace which -command ::tcl::unsupported::corotype] ne ""} {return [::tcl::unsupported::corotype $name]}
    set inject [expr {[namespace which -command ::coroinject] ne "" ? "::coroinject" : "::tcl::unsupported::inject"}]
    if {[catch {$inject $name ::tclrun::SuspendAgain} problem options]} {
        if {[dict get $options -errorcode] eq "TCL COROUTINE ACTIVE"} {return active}
        return -options $options $problem
    }
    # Only a coroutine that waits in `yieldto` takes two arguments. One that refuses them stays as it is.
    set suspension yieldto
    if {[catch {$name - -}]} {
        set suspension yield
        $name
    }
    return $suspension
}

proc ::tclrun::SuspendAgain {args} {
    variable suspension
    if {$suspension eq "yield"} {tailcall ::yield}
    tailcall ::yieldto ::list
}

# Runs a command inside a suspended coroutine, and leaves that as it was.
proc ::tclrun::ProbeCoroutine {name args} {
    variable probed
    if {[namespace which -command ::coroprobe] ne ""} {return [::coroprobe $name {*}$args]}
    variable suspension [SuspendedBy $name]
    ::tcl::unsupported::inject $name ::tclrun::RunProbe $args $suspension
    $name
    lassign $probed result options
    return -options $options $result
}

proc ::tclrun::RunProbe {command how} {
    catch {{*}$command} result options
    variable probed [list $result $options]
    variable suspension $how
    tailcall SuspendAgain
}

# --- What `info frame` gives (tclCmdIL.c, tclExecute.c)
#
# Its keys are documented, but not that `cmd` keeps the white space between words, which carries tclrun's marks. Nothing
# can replace that, so a run says at its start if it does not hold.

proc ::tclrun::FramesKeepMarks {} {
    proc ::tclrun::spare::marked {} "::tcl::info::frame\v\f 0"
    set frame [::tclrun::spare::marked]
    rename ::tclrun::spare::marked {}
    expr {[string match *\v\f* [dict get $frame cmd]] && [dict get $frame proc] eq "::tclrun::spare::marked"}
}

# When compiled code goes stale, Tcl evaluates its commands from their text, in frames of type eval. Those that are part
# of a proc get that type back here, in two cases where they would be misread:
#
#   - Tcl 8.6 may name a neighbouring command in the frame before, so an `uplevel` of the agent's would pass for the
#     script's.
#   - Tcl 8.5 gives no frame for the call itself, so the first frame of a call would pass for part of its caller.
proc ::tclrun::FrameAt {depth} {
    variable isTcl85
    set frame [::tcl::info::frame $depth]
    if {[dict get $frame type] eq "eval" && ([dict exists $frame proc] || [dict exists $frame lambda])} {
        if {[IsAgentsUplevel $frame]} {
            dict set frame type proc
        } elseif {$isTcl85} {
            set outer [::tcl::info::frame [expr {$depth - 1}]]
            if {[Only $frame proc lambda level] ne [Only $outer proc lambda level]} {dict set frame type proc}
        }
    }
    # Tcl counts levels from the proc that asks, which should be the caller.
    if {[dict exists $frame level]} {dict incr frame level -1}
    return $frame
}

proc ::tclrun::IsAgentsUplevel {frame} {
    set command [dict get $frame cmd]
    expr {[string match {uplevel *} $command] && [dict exists $frame proc] && [IsOwn [dict get $frame proc]]
        && [string first $command [::tcl::info::body [dict get $frame proc]]] >= 0}
}

# --- The numbers of objects (tclOO.c, tclOOBasic.c)
#
# One counter numbers all objects, and an object's namespace is ::oo::ObjN unless it was given another. Tcl 9 makes a
# second class with each class, its delegate, which holds the class methods and takes the next number. Where objects are
# numbered otherwise, the saved ones still come back, and only later ones get other names than in an unbroken run.

proc ::tclrun::ObjectNumber {namespace} {if {[regexp {^::oo::Obj(\d+)$} $namespace -> number]} {return $number}}

proc ::tclrun::DelegateName {namespace} {return "${namespace}:: oo ::delegate"}

proc ::tclrun::ClassesHaveDelegates {} {package vsatisfies [info tclversion] 8.7-}

# Where the number of an object stands in text: in its namespace, and in the names of its private variables.
proc ::tclrun::ObjectNumberPattern {} {return {::(?:oo::Obj(?=\d)|(?=\d+ : ))(\d+)}}

# --- Hash tables (tclHash.c)
#
# `array statistics` begins with the number of buckets, from which FillArray gets the order of an array's names back. If
# the text changes, the table is taken to have the size that its elements need. Only the order can then differ.

proc ::tclrun::BucketsIn {statistics size} {
    if {[scan $statistics "%*d entries in table, %d" buckets] == 1} {return $buckets}
    for {set buckets 4} {$buckets * 3 <= $size} {set buckets [expr {$buckets * 4}]} {}
    return $buckets
}

# --- The random sequence (tclBasic.c)
#
# rand() multiplies its seed by 16807 modulo 2^31-1, and returns it as a fraction of that. The factor here undoes one
# such step. RandomSeed tries the result, and names the sequence as lost if it is wrong.

# The seed for srand() after which rand() gives this number.
proc ::tclrun::SeedBefore {random} {
    expr {round($random * 2147483647) * 1407677000 % 2147483647 * 1407677000 % 2147483647}
}

# --- The names of channels (tclUnixChan.c, tclIO.c)
#
# A file's handle is `file` and its descriptor. One that is opened in place of a closed standard channel gets that one's
# name, except in Tcl 8.5. If a file does not get its old handle back, the saved values are given the new one.

proc ::tclrun::Descriptor {handle} {
    expr {[regexp {\d+$} $handle digits] ? $digits : [lsearch -exact {stdin stdout stderr} $handle]}
}
