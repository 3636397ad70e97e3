# Gets the standard streams of a kept process ready for its next client.

::tclrun::Module keepalive {
    uses {process}
    public {RenewInput SetPlainNewlines}
}

namespace eval ::tclrun::keepalive {
    variable plainNewlines {}
}

# Forgets that standard input had ended. With `drops`, also what is unread of it, and returns how much that was.
proc ::tclrun::keepalive::RenewInput {drops} {Quietly keepalive::ReadInputAway $drops}

proc ::tclrun::keepalive::ReadInputAway {drops} {
    if {"stdin" ni [ScriptChannels] || [info exists ::tclrun::process::openFiles(stdin)]} {return 0}
    set unread {}
    if {$drops} {
        set blocking [chan configure stdin -blocking]
        chan configure stdin -blocking 0
        catch {set unread [chan read stdin]}
        chan configure stdin -blocking $blocking
    }
    catch {chan read stdin 0}
    string length $unread
}

# Tcl ends lines with CR LF on a terminal. These handles lead to one whose client has none.
proc ::tclrun::keepalive::SetPlainNewlines {handles} {
    variable plainNewlines
    foreach handle $plainNewlines[set plainNewlines {}] {ChangeTranslation $handle lf crlf}
    foreach handle $handles {
        if {[ChangeTranslation $handle crlf lf]} {lappend plainNewlines $handle}
    }
}

proc ::tclrun::keepalive::ChangeTranslation {handle from to} {
    if {$handle ni [ScriptChannels] || [chan configure $handle -translation] ne $from} {return 0}
    chan configure $handle -translation $to
    return 1
}
