# Notes the frames of an error while they still exist. Tcl writes ::errorInfo at each one as it unwinds.

namespace eval ::tclrun::failure {
    variable failure {}
    variable failureMessage {}
    # A script that catches errors by the thousand is left alone until its next safe point.
    variable ERROR_ALLOWANCE 500
    variable errorsLeft $ERROR_ALLOWANCE
    # The number of the newest error, and how often errors have passed without a snapshot.
    variable errorCount 0
    variable missedErrors 0
    # How often an error has reached the global level or the agent's, as one does that leaves the handler of an event.
    variable escapedErrors 0
    # Whether the newest error has reached the script's own code, having perhaps begun in a package.
    variable hasReachedScript 0
    # The trace and the code of the newest error, and of the one before it.
    variable lastError {}
    variable errorBefore {}
}

proc ::tclrun::failure::WatchErrors {} {
    TraceErrorInfo read ::tclrun::code::ErrorInfoRead
    TraceErrorInfo write ::tclrun::failure::ErrorInfoWritten
}

proc ::tclrun::failure::NoteEveryError {} {variable errorsLeft [expr {1 << 60}]}

# Runs a command whose errors must leave no mark on the script's ::errorInfo, or on what was noted of it.
proc ::tclrun::failure::KeepingErrors {command} {
    variable failure
    variable failureMessage
    set errors [Quietly ScriptErrorState]
    set noted [list $failure $failureMessage]
    set result [{*}$command]
    Quietly SetScriptErrorState $errors
    lassign $noted failure failureMessage
    return $result
}

proc ::tclrun::failure::RenewErrorAllowance {} {
    variable errorsLeft
    variable ERROR_ALLOWANCE
    if {$errorsLeft > 0} return
    set errorsLeft [expr {$ERROR_ALLOWANCE / 50}]
    TraceErrorInfo write ::tclrun::failure::ErrorInfoWritten
}

# Tcl has worked out the error's line by now, and does not keep it safe from a trace.
proc ::tclrun::failure::ErrorInfoWritten {args} {
    set trace $::errorInfo
    set code [if {[info exists ::errorCode] && [string is list $::errorCode]} {set ::errorCode} else {list NONE}]
    catch {return -level 0 -code error -errorinfo $trace} - options
    NoteStep [expr {[info level] - 1}] $trace [dict get $options -errorline]
    variable lastError [list $trace $code]
    catch {return -level 0 -code error -errorinfo $trace -errorcode $code -errorline [dict get $options -errorline]}
}

# Returns whether any of it is left.
proc ::tclrun::failure::SpendErrorAllowance {} {
    variable errorsLeft
    if {[incr errorsLeft -1] > 0} {return 1}
    variable failure {}
    MissError
    TraceErrorInfo write {}
    return 0
}

proc ::tclrun::failure::MissError {} {
    variable missedErrors
    incr missedErrors
    return
}

# What ::errorInfo and ::errorCode would be if the newest error had not happened, as a dict.
proc ::tclrun::failure::ErrorStateBefore {} {
    variable errorBefore
    if {$errorBefore eq ""} return
    list ::errorInfo [code::OriginalTrace [lindex $errorBefore 0]] ::errorCode [lindex $errorBefore 1]
}

proc ::tclrun::failure::NoteStep {level trace line} {
    variable failure
    variable failureMessage
    variable hasReachedScript
    set isAgents [IsOwn [LevelNamespace $level]::]
    if {$level == 0 || $isAgents} {incr ::tclrun::failure::escapedErrors}
    if {![SpendErrorAllowance]} return
    set quote [expr {max([string last "\n    while executing\n\"" $trace], \
        [string last "\n    invoked from within\n\"" $trace])}]
    if {$quote < 0 || [string index $trace end] ne "\"" || $isAgents} return
    regexp -indices {\n    (?:while executing|invoked from within)\n"} $trace first
    set message [string range $trace 0 [lindex $first 0]]
    if {$quote == [lindex $first 0] || $message ne $failureMessage} {set failure {}}
    set isNew [expr {$failure eq ""}]
    if {$isNew} {
        incr ::tclrun::failure::errorCount
        variable errorBefore $::tclrun::failure::lastError
        # An error that comes with part of its trace has left frames that nobody saw.
        set hasReachedScript [expr {$quote != [lindex $first 0]}]
    }
    set failureMessage $message
    set command [string range $trace [string first \" $trace $quote]+1 end-1]
    if {[lindex $failure end 0] == $level && [lindex $failure end 1] eq $command} return
    set call [if {$level > 0} {info level $level}]
    set mark [MarkAt $level $call]
    set isLibrary [expr {$mark eq "" ? [string first \v $command] < 0 && [IsProcLevel $level]
        : [code::IsLibraryBody $mark]}]
    lappend failure [list $level $command $mark $call [if {!$isLibrary} {PlainLocals $level}]]
    if {$isNew} {Announce errorRaised $level $trace}
    # A tool's handler for unknown commands calls Tcl's own at the script's level. The script's command comes next.
    if {$hasReachedScript || $isLibrary || [regexp {^[\w:]*unknown } $command]} return
    set hasReachedScript 1
    Announce scriptFailing $level $command $line $message
}

# A core command has no mark, so the body that it failed in is needed.
proc ::tclrun::failure::MarkAt {level call} {
    if {[lindex $call 0] eq "apply"} {return [code::MarkOf [lindex $call 1 1]]}
    set namespace [LevelNamespace $level]
    if {![namespace exists $namespace]} return
    if {[string match ::oo::Obj* $namespace]
        && ![catch {uplevel #$level {::list [::oo::Helpers::self class] [::oo::Helpers::self method]}} running]} {
        lassign $running class name
        if {![catch {code::MethodDefinition [list class $class] $name} definition]} {
            return [code::MarkOf [lindex $definition 1]]
        }
    }
    set name [Qualified $namespace [namespace tail [lindex $call 0]]]
    if {$level > 0 && [info procs $name] eq [list $name]} {code::MarkOf [::tcl::info::body $name]}
}

# A level's variables as records, read through links. Reading a traced one could have effects.
proc ::tclrun::failure::PlainLocals {level} {
    set locals {}
    variables::TellSecrets
    if {![IsProcLevel $level]} {return $locals}
    foreach name [WithoutTemporaries [uplevel #$level ::tcl::info::vars]] {
        upvar #$level $name variable
        if {[variables::IsTransient $level $name]} {variables::NoteSecret variable}
        if {[variables::IsTransient $level $name]
            || [variables::ScriptTraces [trace info variable variable]] ne ""} continue
        if {[array exists variable]} {
            if {[array size variable] <= 1000} {dict set locals $name [list array [array get variable]]}
        } elseif {[info exists variable]} {
            dict set locals $name [list scalar $variable]
        }
    }
    return $locals
}

# The steps of the error with this trace, innermost first, if they were noted: level, command, mark, call and locals.
proc ::tclrun::failure::FailureFrames {trace} {
    variable failure
    variable failureMessage
    if {$failure eq "" || [string first $failureMessage $trace] != 0} {return {}}
    set frames {}
    foreach frame $failure {
        lappend frames [lreplace $frame 3 3 [variables::WithoutSecrets [code::OriginalCall [lindex $frame 3]]]]
    }
    return $frames
}

# For a trace's callback: fails the traced command. Tcl would quote the callback instead, and lose the line;
# error-trace.ts mends that by the note after the form feed.
proc ::tclrun::failure::FailTraced {message {code {TCLRUN TOOL}}} {
    if {$::tclrun::isConsole && ![IsConnected]} return
    set traced [dict merge {cmd {} line 1} [::tcl::info::frame -3]]
    set trace "$message\n    while executing\n\"[string range [dict get $traced cmd] 0 149]\""
    NoteStep [expr {[info level] - 2}] $trace [dict get $traced line]
    return -level 2 -code error -errorcode $code -errorinfo "$trace\v\f[dict get $traced line]" $message
}
