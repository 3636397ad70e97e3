# The scripts that `tclrun::on` adds, by which a script carries over state that the agent cannot.

namespace eval ::tclrun::checkpoint {
    variable saveHooks {}
    variable restoreHooks {}
    variable attachmentFolder {}
    Carry saveHooks restoreHooks
}

proc ::tclrun::checkpoint::on {event script} {
    if {$event ni {save restore}} {
        return -code error -errorcode [list TCLRUN EVENT $event] "bad event \"$event\": must be save or restore"
    }
    lappend [namespace current]::${event}Hooks $script
    return
}

proc ::tclrun::checkpoint::dir {} {
    variable attachmentFolder
    if {$attachmentFolder eq ""} {
        return -code error -errorcode {TCLRUN DIR} "tclrun::dir is only known inside a tclrun::on hook"
    }
    return $attachmentFolder
}

proc ::tclrun::checkpoint::RunHooks {event folder} {
    variable attachmentFolder [FromSystem $folder]
    foreach script [set [namespace current]::${event}Hooks] {
        set channels [ScriptChannels]
        if {[catch {uplevel #0 $script} message options] == 1} {
            # The script goes on, and must not find a handle taken.
            foreach channel [ScriptChannels] {
                if {$channel ni $channels} {catch {chan close $channel}}
            }
            set attachmentFolder {}
            return -code error -errorcode {TCLRUN HOOK} "a $event hook failed: $message"
        }
    }
    set attachmentFolder {}
}
