# A signal to the process group kills the programs behind `open |...` too. What the script read from one is
# then cut short, so the run must go back to before it was opened.

namespace eval ::tclrun::safepoint {
    # The handle of each open pipeline, to the time when it was opened.
    variable pipelines {}
    Subscribe pipelineOpened ::tclrun::safepoint::PipelineOpened
}

proc ::tclrun::safepoint::PipelineOpened {handle} {
    variable pipelines
    BeforeExec open enter
    if {[llength [PipelinePids]] == 0} {Tell pipelines 1}
    dict set pipelines $handle [::tcl::clock::milliseconds]
}

proc ::tclrun::safepoint::AfterClose {command code result operation} {
    variable pipelines
    set handle [lindex $command 1]
    if {![ByAgent]} {Acted output}
    if {!$::tclrun::busy && [info exists ::tclrun::process::failedFlushes($handle)]} {failure::FailTraced {*}[process::TakeFailedFlush $handle]}
    if {![dict exists $pipelines $handle] || [llength $command] > 2} return
    if {$code == 1 && !$::tclrun::busy} {Ask programFailed [dict get $pipelines $handle] [string range $result end-99 end]}
    dict unset pipelines $handle
    if {[dict size $pipelines] == 0} {Tell pipelines 0}
}

proc ::tclrun::safepoint::PipelinePids {} {
    variable pipelines
    set pids {}
    foreach handle [dict keys $pipelines] {
        if {$handle in [ScriptChannels]} {lappend pids {*}[pid $handle]} else {dict unset pipelines $handle}
    }
    return $pids
}
