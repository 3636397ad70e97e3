# Takes a file of the live process back to where a checkpoint has it, under the handle that the script knows.

proc ::tclrun::process::ReopenInPlace {handle record offsets} {
    variable openFiles
    set path [dict get $record path]
    if {$handle in [ScriptChannels] && [info exists openFiles($handle)]
        && [CurrentPath [Descriptor $handle] [lindex $openFiles($handle) 0]] eq $path} {
        chan close $handle
    }
    set fillers {}
    if {$handle ni [ScriptChannels] && [MakeWayFor $handle fillers]} {
        Reopen $handle $record $offsets
        ApplySettings $handle $record
        RestoreEvents $handle $record {}
    } else {
        Warn "The file $path cannot be opened again as $handle, which stands for something else by now."
    }
    foreach filler $fillers {chan close $filler}
}
