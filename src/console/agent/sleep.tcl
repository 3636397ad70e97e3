# Between two calls the console is the tool's own again: Tcl's commands are in their places and have no traces of the
# agent's, and the script's procs have the text that it gave them.

namespace eval ::tclrun::console {
    variable isInstalled 0
    # Each of Tcl's commands that the agent stands in for, to the name that it has meanwhile.
    variable movedCommands {}
    # For each ensemble that the agent has changed: the subcommands, each with Tcl's target and the agent's.
    variable changedEnsembles {}
    # The handler of background errors that the agent's own stands in front of, unless the script has set another.
    variable wrappedHandler {}
    # The words of `trace add` for the traces that are off while the agent sleeps.
    variable liftedTraces {}
    # The namespaces of the agent, without those that a debugger or an observer brings for one call.
    variable residentModules {}
    # The traces that stay. They note what is typed to the tool, so that later checkpoints hold that too.
    variable LASTING {
        {^::tclrun::(?:host::(?!After(?:Report|Query|InternalQuery))|sta::(?:AfterLog|AfterStaRedirect|Continue))}
        {^::tclrun::\w+::(?:Executing|EnvironmentChanged)\M}
    }
    # These variables speak of one process of tclrun, so each call starts with the values that they had at first.
    variable SHORT_LIVED {
        code::* failure::* stack::* safepoint::* driver::* inputs::* script::logLevel variables::toldSecrets
        variables::knownPlain commands::*Cache commands::builtinSurveys
        commands::followsEveryProc checkpoint::snapshots checkpoint::written checkpoint::restored
    }
    variable LONG_LIVED {*::pins *::standInPins *::continuesAfterErrors}
    # The commands that give them those values.
    variable resets {}
}

proc ::tclrun::console::Wake {} {
    variable isInstalled
    variable isAwake 1
    if {$isInstalled} {return [Quietly console::WakeAgain]}
    variable residentModules [namespace children ::tclrun]
    set commandsBefore [OwnCommands]
    SupplySubcommands
    set mapsBefore [EnsembleMaps]
    main::Install
    set isInstalled 1
    Quietly console::NoteStandIns $commandsBefore $mapsBefore
}

proc ::tclrun::console::OwnCommands {} {concat [info commands ::tclrun::*] [info commands ::tclrun::real::*]}

proc ::tclrun::console::EnsembleMaps {} {
    set maps {}
    foreach name [AllCommands] {
        if {[namespace ensemble exists $name]} {dict set maps $name [namespace ensemble configure $name -map]}
    }
    return $maps
}

proc ::tclrun::console::NoteStandIns {commandsBefore mapsBefore} {
    variable movedCommands
    variable changedEnsembles
    foreach name [OwnCommands] {
        set original ::[namespace tail $name]
        if {$name ni $commandsBefore && [info exists ::tclrun::places($original)]} {
            dict set movedCommands $original $name
        }
    }
    dict for {ensemble map} [Only [EnsembleMaps] {*}[dict keys $mapsBefore]] {
        dict for {subcommand target} [dict get $mapsBefore $ensemble] {
            if {[dict get $map $subcommand] eq $target} continue
            dict set changedEnsembles $ensemble $subcommand [list $target [dict get $map $subcommand]]
        }
    }
}

# To be called once, when the profile has set the agent up and no script has run.
proc ::tclrun::console::SettleIn {} {
    variable SHORT_LIVED
    variable LONG_LIVED
    variable resets {}
    foreach pattern $SHORT_LIVED {
        foreach name [::tcl::info::vars ::tclrun::$pattern] {
            if {[string match *Cache $name] && [array exists $name]} {
                lappend resets [list array unset $name *]
            } elseif {[regexp ^(?:[string map {* .* { } |} $LONG_LIVED])$ $name]} {
                continue
            } elseif {[array exists $name]} {
                lappend resets [list array unset $name *] [list array set $name [array get $name]]
            } elseif {[info exists $name]} {
                lappend resets [list set $name [set $name]]
            }
        }
    }
}

proc ::tclrun::console::Sleep {} {
    variable isAwake
    variable residentModules
    variable resets
    if {!$isAwake} return
    set isAwake 0
    # The traces that come and go with the script's actions are now as they were at first.
    Announce stateKept
    variables::ForgetArrays
    foreach operation {read write} {TraceErrorInfo $operation {}}
    set guests {}
    foreach namespace [Children ::tclrun] {
        if {$namespace ni $residentModules} {lappend guests $namespace}
    }
    LiftTraces $guests
    namespace delete {*}$guests
    RestoreOriginalBodies
    # A coroutine that waits still has the code with these calls in it.
    foreach hook [info procs ::tclrun::hook::*] {proc $hook args {}}
    foreach command $resets {{*}$command}
    foreach name $::tclrun::shortNames {
        if {[IsOwn [lindex [interp alias {} $name] 0]]} {interp alias {} $name {}}
    }
    dict for {signal action} $::tclrun::fork::takenTraps {ChangeTrap $signal SIG_IGN $action}
    set handler [interp bgerror {}]
    variable wrappedHandler [if {[lindex $handler 0] eq "::tclrun::BackgroundError"} {lindex $handler 1}]
    if {$wrappedHandler ne ""} {interp bgerror {} $wrappedHandler}
    SetEnsembleTargets 0
    RemoveStandIns
}

proc ::tclrun::console::WakeAgain {} {
    variable liftedTraces
    variable wrappedHandler
    foreach command $::tclrun::console::resets {{*}$command}
    ReturnStandIns
    SetEnsembleTargets 1
    if {[interp bgerror {}] eq $wrappedHandler} {interp bgerror {} [list ::tclrun::BackgroundError $wrappedHandler]}
    dict for {signal action} $::tclrun::fork::takenTraps {ChangeTrap $signal $action SIG_IGN}
    DefineShortNames
    # A command may have been deleted at the prompt.
    foreach each $liftedTraces {catch {trace add {*}$each}}
    code::AwaitUnknown
    failure::WatchErrors
    commands::BeforeDefine
    variables::MayHaveLinked
}

# Expect ends on Ctrl-C at its prompt. While a script runs, that only stops the script.
proc ::tclrun::console::ChangeTrap {signal from to} {
    if {[::exp_trap $signal] eq $from} {::exp_trap $to $signal}
}

# Those of the `guests` go for good, and so do those that the next call sets again by itself.
proc ::tclrun::console::LiftTraces {guests} {
    variable liftedTraces {}
    variable LASTING
    set traced {variable ::env}
    foreach namespace [concat [ScriptNamespaces] ::tclrun [Children ::tclrun]] {
        foreach name [info commands [string trimright $namespace :]::*] {lappend traced execution $name}
    }
    foreach name [if {[regexp {::(?:debug|watch)\M} $guests]} WatchableVariables] {lappend traced variable $name}
    foreach {kind name} $traced {
        if {[catch {trace info $kind $name} traces]} continue
        foreach each [lreverse $traces] {
            set callback [lindex $each 1]
            if {![IsOwn $callback] || [regexp [join $LASTING |] $callback]} continue
            set isGuests [expr {[namespace qualifiers [lindex $callback 0]] in $guests}]
            if {$kind eq "variable" && $name ne "::env" && !$isGuests} continue
            trace remove $kind $name {*}$each
            if {!$isGuests && ![string match {*::FirstCall *} $callback]} {
                lappend liftedTraces [list $kind $name {*}$each]
            }
        }
    }
}

proc ::tclrun::console::WatchableVariables {} {
    set names {}
    foreach namespace [ScriptNamespaces] {
        foreach name [::tcl::info::vars [string trimright $namespace :]::*] {
            lappend names $name
            # Listing the keys would fire the script's traces.
            if {$name eq "::env" || [lsearch -index 0 [trace info variable $name] *array*] >= 0} continue
            foreach key [array names $name] {lappend names ${name}($key)}
        }
    }
    return $names
}

# `which` is 0 for Tcl's targets and 1 for the agent's. What the script has put in their place stays.
proc ::tclrun::console::SetEnsembleTargets {which} {
    variable changedEnsembles
    dict for {ensemble subcommands} $changedEnsembles {
        if {![namespace ensemble exists $ensemble]} continue
        set map [namespace ensemble configure $ensemble -map]
        dict for {subcommand targets} $subcommands {
            if {[dict exists $map $subcommand] && [dict get $map $subcommand] in $targets} {
                dict set map $subcommand [lindex $targets $which]
            }
        }
        namespace ensemble configure $ensemble -map $map
    }
}

# The script may have renamed a stand-in, and Tcl's command then gets that name. The agent reaches it by an alias.
proc ::tclrun::console::RemoveStandIns {} {
    variable movedCommands
    dict for {original moved} $movedCommands {
        set place $::tclrun::places($original)
        if {$place eq ""} continue
        rename $place ::tclrun::spare::standIn'[namespace tail $original]
        rename $moved $place
        interp alias {} $moved {} $place
    }
}

proc ::tclrun::console::ReturnStandIns {} {
    variable movedCommands
    dict for {original moved} $movedCommands {
        set place $::tclrun::places($original)
        if {$place eq ""} continue
        interp alias {} $moved {}
        rename $place $moved
        rename ::tclrun::spare::standIn'[namespace tail $original] $place
    }
}
