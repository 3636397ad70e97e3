# State of the process as a whole: timers, the random sequence, the environment and the like.

namespace eval ::tclrun::process {
    # A timer's id to the time when it is due, in microseconds.
    variable deadlines
    array set deadlines {}
    variable timerCount 0
    variable changedEnvironment {}
    # The folder of Tcl's own library, and then those in which it looked for packages before the script began.
    variable library {}
}

proc ::tclrun::process::AfterAfter {command code result operation} {
    variable deadlines
    variable timerCount
    if {[lindex $command 1] eq "cancel"} {
        CancelMovedTimer [lindex $command 2]
        # A script with a breakpoint in it was given to the timer inside a call of the agent's.
        if {$::tclrun::code::expectsStops && ![ByAgent]} {after cancel "::tclrun::RunCallback {[lindex $command 2]}"}
    }
    if {$code != 0 || [lindex $command 1] in {info cancel} || [scan $result after#%d number] != 1 || [ByAgent]} return
    set timerCount [expr {$number + 1}]
    if {[string is wideinteger -strict [lindex $command 1]]} {
        set deadlines($result) [expr {[::tcl::clock::microseconds] + 1000 * [lindex $command 1]}]
    }
    if {$number % 1000 == 999} Timers
}

# Each pending timer with its script and the microseconds that are left, or "idle". Timers stand still during a stop.
proc ::tclrun::process::Timers {} {
    variable deadlines
    set timers {}
    set pending {}
    set now [::tcl::clock::microseconds]
    foreach id [lreverse [after info]] {
        lassign [after info $id] script kind
        if {$kind ne "idle" && ![info exists deadlines($id)]} continue
        if {$kind ne "idle"} {lappend pending $id $deadlines($id)}
        set left [expr {$kind eq "idle" ? "idle" : $deadlines($id) - $now}]
        lappend timers [list [scan [ScriptTimerId $id] after#%d] $script $left]
    }
    array unset deadlines *
    array set deadlines $pending
    lsort -integer -index 0 $timers
}

# Tcl numbers timers in turn, so the ids between the saved ones are used up to give each its old id. Overdue timers get
# delays of a millisecond each, which keeps their order.
proc ::tclrun::process::RestoreTimers {timers count} {
    variable timerCount
    variable deadlines
    # The host or the init file has set its own timers again, under the same ids.
    foreach id [after info] {
        set index [lsearch -exact -index 0 $timers [scan [ScriptTimerId $id] after#%d]]
        if {$index < 0} {after cancel $id} else {set timers [lreplace $timers $index $index]}
    }
    set overdue [lsort -integer [lsearch -all -inline -glob -subindices -index 2 $timers -*]]
    foreach timer [linsert $timers end [list $count]] {
        lassign $timer number script left
        for {} {$timerCount < $number} {incr timerCount} {after cancel [after idle {}]}
        if {$left eq ""} break
        set delay [expr {$left eq "idle" ? "idle" : $left < 0 ? [lsearch -exact $overdue $left]
            : [llength $overdue] + $left / 1000}]
        set id [after $delay $script]
        set timerCount [expr {[scan $id after#%d] + 1}]
        if {$left ne "idle"} {set deadlines($id) [expr {[::tcl::clock::microseconds] + 1000 * $delay}]}
        if {$id ne "after#$number"} {Warn "The timer after#$number is $id now."}
    }
    if {[llength $overdue] > 0} {after [llength $overdue]}
}

# Returns what srand() needs to make the random sequence go on from here, and leaves the sequence where it is.
proc ::tclrun::process::RandomSeed {} {
    set rand $::tclrun::places(::tcl::mathfunc::rand)
    if {$rand eq "" || $::tclrun::places(::tcl::mathfunc::srand) eq ""} return
    set next [$rand]
    set seed [SeedBefore $next]
    SeedRandom $seed
    if {[$rand] != $next} {Lose "the place in the sequence of rand()"}
    SeedRandom $seed
    return $seed
}

proc ::tclrun::process::SeedRandom {seed} {
    if {$seed ne ""} {$::tclrun::places(::tcl::mathfunc::srand) $seed}
}

proc ::tclrun::process::EnvironmentChanged {name key operation} {
    variable changedEnvironment
    if {$key ne ""} {
        dict set changedEnvironment $key {}
    } elseif {$operation eq "unset"} {
        # Tcl 8.5 unsets env and makes it anew at each `array` command on it, which takes all its traces away.
        trace add variable ::env {write unset} ::tclrun::process::EnvironmentChanged
    }
}

# The script's own changes to the environment: each name with a list of its value, which is empty if it was unset.
proc ::tclrun::process::Environment {} {
    variable changedEnvironment
    set changes {}
    foreach key [dict keys $changedEnvironment] {
        if {[variables::IsTransient 0 ::env] || [variables::IsTransient 0 ::env($key)]} {
            Lose "transient variable env($key)"
        } else {
            dict set changes $key [UntracedEnvironment $key]
        }
    }
    return $changes
}

proc ::tclrun::process::UntracedEnvironment {key} {
    set traces {}
    foreach name [list ::env ::env($key)] {variables::AddTraces traces 0 $name}
    foreach command [variables::TraceCommands $traces remove] {uplevel #0 $command}
    set value [if {[info exists ::env($key)]} {list $::env($key)}]
    foreach command [variables::TraceCommands $traces] {uplevel #0 $command}
    return $value
}

proc ::tclrun::process::ProcessState {} {
    variable timerCount
    variable lostHandles
    variable library
    if {[catch pwd folder]} {set folder {}}
    dict create folder $folder script [info script] encoding [encoding system] encodingFolders [encoding dirs] \
        environment [Capture "the changes to the environment" {} Environment] \
        seed [Capture "the place in the sequence of rand()" {} RandomSeed] \
        timers [Capture "the timers" {} Timers] timerCount $timerCount objectCount $::tclrun::commands::objectCount \
        errors [variables::MaskedValues [ScriptErrorState]] recursionLimit [interp recursionlimit {}] \
        backgroundHandler [interp bgerror {}] packageHandler [package unknown] packagePreference [package prefer] \
        hidden [interp hidden {}] lostHandles $lostHandles library $library agent [CarriedValues]
}

# Restores what loading libraries and opening files depend on, so it comes before both.
proc ::tclrun::process::RestoreSurroundings {state} {
    variable changedEnvironment
    encoding dirs [dict get $state encodingFolders]
    SetSystemEncoding [dict get $state encoding]
    set folder [dict get $state folder]
    if {$folder ne "" && [catch {cd $folder}]} {return -code error "its working folder $folder is gone. Make it again"}
    dict for {key value} [dict get $state environment] {
        if {[llength $value] > 0} {set ::env($key) [lindex $value 0]} else {unset -nocomplain ::env($key)}
        dict set changedEnvironment $key {}
    }
}

proc ::tclrun::process::RestoreProcess {state} {
    RestoreCarried [dict get $state agent]
    interp recursionlimit {} [dict get $state recursionLimit]
    interp bgerror {} [dict get $state backgroundHandler]
    package unknown [dict get $state packageHandler]
    package prefer [dict get $state packagePreference]
    foreach name [dict get $state hidden] {
        if {$name in [interp hidden {}]} continue
        if {![info exists ::tclrun::natives(::$name)]} {
            Warn "The hidden command $name was lost."
            continue
        }
        interp alias {} [Shelter ::$name] {} ::interp invokehidden {} $name
        interp hide {} $name
    }
}

# What the process has at this point belongs to the host, and no checkpoint holds it.
proc ::tclrun::process::TakeProcessBaseline {} {
    variable changedEnvironment {}
    variable library [if {[info exists ::tcl_library] && [info exists ::auto_path]} \
        {linsert $::auto_path 0 $::tcl_library}]
    foreach handle [ScriptChannels] {AddHostChannel $handle}
}

proc ::tclrun::process::WatchProcess {} {
    foreach {command handler} {
        ::open process::AfterOpen   ::tcl::file::tempfile process::AfterTempfile   ::tcl::chan::pipe process::AfterPipe
        ::tcl::chan::push process::AfterPush   ::tcl::chan::pop process::AfterPop   ::zlib process::AfterZlib
        ::after process::AfterAfter
    } {Watch $command leave $handler}
    trace add variable ::env {write unset} ::tclrun::process::EnvironmentChanged
}
