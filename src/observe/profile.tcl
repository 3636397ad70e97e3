# Builds the call tree of a profile. The time between two events goes to the node that was current.

::tclrun::Module profile {
    uses {process checkpoint script main calls}
    public {ProfileEnter ProfileLeave StartProfile}
}

namespace eval ::tclrun::profile {
    # A node is a number; 0 is the top level. What it runs is a unit's number, a tool's name, or a word in brackets.
    variable node 0
    variable nodeCount 0
    variable lastEvent [::tcl::clock::microseconds]
    variable nodeRuns
    variable nodeParent
    variable nodeChild
    variable nodeTime
    variable nodeCalls
    array set nodeRuns {0 {}}
    array set nodeTime {}
    array set nodeCalls {}
    variable newNodes {}
    variable agentDepth 0
    # The coroutine that `node` belongs to, those that wait for it, and where each other one stands.
    variable profiled {}
    variable resumers {}
    variable hasSeenCoroutine 0
    variable parkedNodes
}

proc ::tclrun::profile::StartProfile {} {
    Watch ::coroutine enter profile::NoteCoroutine
    calls::FollowTools profile::ProfileToolEnter profile::ProfileToolLeave
    Watch ::tclrun::main::RunMain enter profile::BeginProfile
}

proc ::tclrun::profile::NoteCoroutine {args} {variable hasSeenCoroutine 1}

proc ::tclrun::profile::BeginProfile {args} {
    variable lastEvent [::tcl::clock::microseconds]
    array unset ::tclrun::profile::nodeTime 0
    foreach command {::tclrun::Ask ::tclrun::checkpoint::Snapshot} {Watch $command {enter leave} profile::ProfileAgent}
    foreach command {::yield ::yieldto} {Watch $command {enter leave} profile::ProfileYield}
    Watch ::tclrun::process::FlushAll enter profile::SendProfile
}

# This and the next run for every call, so they call no other proc on their usual way.
proc ::tclrun::profile::ProfileEnter {what} {
    variable node
    variable nodeTime
    variable profiled
    variable hasSeenCoroutine
    variable nodeChild
    variable nodeCalls
    variable lastEvent
    set now [::tcl::clock::microseconds]
    incr nodeTime($node) [expr {$now - $lastEvent}]
    set lastEvent $now
    if {$hasSeenCoroutine && [Coroutine] ne $profiled} {SwitchCoroutine [Coroutine]}
    if {![info exists nodeChild($node,$what)]} {
        AddNode $what [expr {[string is digit $what] ? [script::ProcNameAt [expr {[info level] - 1}]] : $what}]
    }
    set node $nodeChild($node,$what)
    if {!$::tclrun::rebuilding} {incr nodeCalls($node)}
}

proc ::tclrun::profile::ProfileLeave {what result options} {
    variable node
    variable nodeTime
    variable profiled
    variable hasSeenCoroutine
    variable lastEvent
    variable nodeRuns
    variable nodeParent
    set now [::tcl::clock::microseconds]
    incr nodeTime($node) [expr {$now - $lastEvent}]
    set lastEvent $now
    if {$hasSeenCoroutine && [Coroutine] ne $profiled} {SwitchCoroutine [Coroutine]}
    for {set left $node} {$nodeRuns($left) ne $what} {set left $nodeParent($left)} {
        if {$left == 0} return
    }
    set node $nodeParent($left)
    if {$nodeRuns($node) eq "(coroutine)"} {EndCoroutine}
}

# One command runs all the passes of yosys.
proc ::tclrun::profile::ProfileToolEnter {name words} {
    if {$name eq "::yosys" && [regexp {^\w+} [lindex $words 1] pass]} {append name " $pass"}
    ProfileEnter $name
}

proc ::tclrun::profile::ProfileToolLeave {name code result} {
    set running $::tclrun::profile::nodeRuns($::tclrun::profile::node)
    if {$running eq $name || [string first "$name " $running] == 0} {ProfileLeave $running {} {}}
}

proc ::tclrun::profile::AddNode {what name} {
    variable node
    set new [incr ::tclrun::profile::nodeCount]
    set ::tclrun::profile::nodeChild($node,$what) $new
    set ::tclrun::profile::nodeParent($new) $node
    set ::tclrun::profile::nodeRuns($new) $what
    lappend ::tclrun::profile::newNodes [list $new $node $what $name]
}

# A coroutine's calls hang under the place that first ran it.
proc ::tclrun::profile::SwitchCoroutine {to} {
    variable node
    variable profiled
    variable resumers
    variable parkedNodes
    variable nodeChild
    set parkedNodes($profiled) $node
    set at [lsearch -exact $resumers $to]
    if {$at >= 0} {set resumers [lrange $resumers 0 $at-1]} else {lappend resumers $profiled}
    set profiled $to
    if {[info exists parkedNodes($to)]} {return [set node $parkedNodes($to)]}
    set key $node,(coroutine)
    if {![info exists nodeChild($key)]} {AddNode (coroutine) (coroutine)}
    set node $nodeChild($key)
}

proc ::tclrun::profile::EndCoroutine {} {
    variable profiled
    set ended $profiled
    SwitchCoroutine [lindex $::tclrun::profile::resumers end]
    unset -nocomplain ::tclrun::profile::parkedNodes($ended)
}

proc ::tclrun::profile::ChargeTime {} {
    variable lastEvent
    set now [::tcl::clock::microseconds]
    incr ::tclrun::profile::nodeTime($::tclrun::profile::node) [expr {$now - $lastEvent}]
    set lastEvent $now
}

# A coroutine that waits takes no time.
proc ::tclrun::profile::ProfileYield {args} {
    variable profiled
    if {$::tclrun::busy || [Coroutine] eq ""} return
    ChargeTime
    if {[lindex $args end] eq "leave"} {
        if {[Coroutine] ne $profiled} {SwitchCoroutine [Coroutine]}
    } elseif {[Coroutine] eq $profiled} {
        SwitchCoroutine [lindex $::tclrun::profile::resumers end]
    }
}

# Saving, rewriting and waiting for a person are not the script's time.
proc ::tclrun::profile::ProfileAgent {args} {
    variable agentDepth
    if {[lindex $args end] ne "enter"} {
        incr agentDepth -1
        variable lastEvent [::tcl::clock::microseconds]
    } elseif {[incr agentDepth] == 1} {
        ChargeTime
    }
}

# At each save and at the end: what is new since the last time.
proc ::tclrun::profile::SendProfile {args} {
    variable newNodes
    variable nodeTime
    variable nodeCalls
    if {$::tclrun::profile::agentDepth == 0} ChargeTime
    Quietly profile::AskToAdd $newNodes [array get nodeTime] [array get nodeCalls]
    set newNodes {}
    array unset nodeTime *
    array unset nodeCalls *
}

proc ::tclrun::profile::AskToAdd {nodes times calls} {catch {Ask profile $nodes $times $calls}}
