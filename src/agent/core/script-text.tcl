# How this Tcl reads the text of a script. From Tcl 9 on it is UTF-8 in every locale, and an invalid byte is an error.

namespace eval ::tclrun {
    variable readsStrictly [package vsatisfies [info tclversion] 9-]
}

# The encoding in which `source` reads a file unless it is given one.
proc ::tclrun::SourceEncoding {} {expr {$::tclrun::readsStrictly ? "utf-8" : [encoding system]}}

# Whether the bytes of a file are valid, as far as `source` cares. An empty encoding is the usual one.
proc ::tclrun::IsDecodable {path encoding} {
    variable readsStrictly
    expr {!$readsStrictly || [Quietly ReadsToEnd $path $encoding]}
}

proc ::tclrun::ReadsToEnd {path encoding} {
    if {[catch {open $path} channel]} {return 1}
    set fails [catch {
        chan configure $channel -encoding [expr {$encoding eq "" ? "utf-8" : $encoding}] -eofchar \x1a
        chan read $channel
    }]
    chan close $channel
    expr {!$fails}
}
