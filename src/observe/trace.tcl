# Tells tclrun of each statement and call. It keeps the stack and writes the lines, so they outlive a crash of the host.

::tclrun::Module tracer {
    uses {variables failure script calls}
    public {StartTrace TraceAfter TraceBefore TraceEnter TraceLeave}
}

namespace eval ::tclrun::tracer {
    # Ask when the lines go to standard error, where they must come in order with the script's; else Tell.
    variable traceSender Ask
}

proc ::tclrun::tracer::StartTrace {sender followsCalls} {
    variable traceSender $sender
    # Every error is wanted, however many the script catches.
    failure::NoteEveryError
    Watch ::tclrun::failure::NoteStep enter tracer::TraceError
    if {$followsCalls} {calls::FollowTools tracer::TraceTool tracer::TraceToolLeave}
}

proc ::tclrun::tracer::TraceEvent {args} {
    variable traceSender
    if {$::tclrun::busy} return
    variables::TellSecrets
    $traceSender traceEvent [Coroutine] $::tclrun::rebuilding {*}$args
}

proc ::tclrun::tracer::TraceBefore {key} {TraceEvent before $key}

proc ::tclrun::tracer::TraceAfter {key result} {
    TraceEvent after $key [Preview $result]
    return $result
}

proc ::tclrun::tracer::TraceEnter {unit} {
    set level [expr {[info level] - 1}]
    TraceEvent enter $unit [script::PreviewCall $level] [script::ProcNameAt $level]
}

proc ::tclrun::tracer::TraceLeave {unit result options} {
    TraceEvent leave $unit [Preview $result] [dict get $options -code]
}

proc ::tclrun::tracer::TraceTool {name words} {TraceEvent enter $name [PreviewWords $words] [string trimleft $name :]}

proc ::tclrun::tracer::TraceToolLeave {name code result} {TraceEvent leave $name [Preview $result] $code}

# A statement that fails does not reach TraceAfter.
proc ::tclrun::tracer::TraceError {command operation} {
    lassign $command - level trace
    if {$::tclrun::busy || $::tclrun::foreign} return
    regsub {\n    (?:while executing|invoked from within)\n.*} $trace {} message
    variables::TellSecrets
    Tell traceError [Preview $message]
}
