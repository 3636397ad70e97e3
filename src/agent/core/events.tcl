# Lets a lower module tell higher ones that something has happened, without knowing who they are.
#
#   acted            A command has acted on the outside. The listener gets `tool` or `program`.
#   snapshotDue      The script has done more outside than print, and a snapshot can be afforded.
#   sourcing         The script is about to source a file.
#   hiddenLinks      Code that may make links (upvar) will run without reporting them, from now on.
#   hiddenLink       Such code may have run once.
#   environmentLinked  The script may be linking to an element of `env`. The listener gets the name as it was given.
#   commandRenamed   The script has renamed or deleted a command. The listener gets both full names.
#   pipelineOpened   The script has opened a pipeline. The listener gets its handle and its command line.
#   expectLoaded     Expect's commands have come.
#   looked           The agent looks whether tclrun wants attention, as it does every few milliseconds.
#   atSafePoint      The agent is about to report a safe point, at which tclrun may keep the state or stop.
#   errorRaised      A new error has been raised, and its frames still exist. The listener gets its level and trace.
#   scriptFailing    That error has reached the script's own code. The listener gets the level, command, line
#                    and message.
#   optionsCaught    The script has caught an error. The listener gets the name of the variable with its options.
#   stateKept        The present state is now in a snapshot or a checkpoint.
#   woken            tclrun wants the script to come to a safe point, even if it waits in the event loop.
#   scriptEnded      The main script has ended normally, and the host is about to go on by itself.
#   unwinding        The agent is about to leave the script's stack, and the process lives on.
#   unwound          It has left it. No command is running any more, and no trace has heard of their ends.
#   quitting         The agent is about to end the process.

namespace eval ::tclrun {
    # An event's name to the commands that listen for it, in the order that they are called.
    variable listeners {}
}

proc ::tclrun::Subscribe {event command} {
    variable listeners
    dict lappend listeners $event $command
}

proc ::tclrun::Announce {event args} {
    variable listeners
    if {![dict exists $listeners $event]} return
    foreach command [dict get $listeners $event] {{*}$command {*}$args}
}
