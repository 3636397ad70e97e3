# Tells tclrun of the files that the script asks about without reading them, as flows do to skip a finished step.

namespace eval ::tclrun::inputs {
    # Each subcommand of `file`, with what its answer depends on.
    variable FILE_QUERIES {
        exists presence isfile presence isdirectory presence readable access writable access executable access
        size size mtime time stat time lstat time readlink link type link
    }
    variable queried
    array set queried {}
    # tclrun looks at each of them again at every save.
    variable MOST_QUERIES 2000
}

proc ::tclrun::inputs::WatchFileQueries {} {
    variable FILE_QUERIES
    if {![namespace ensemble exists ::file]} {return [WatchEverywhere ::file enter inputs::BeforeFile]}
    dict for {name fact} $FILE_QUERIES {WatchEverywhere ::tcl::file::$name enter [list inputs::BeforeFileQuery $fact]}
}

proc ::tclrun::inputs::BeforeFileQuery {fact command operation} {
    if {![ByAgent]} {ReportQuery $fact [lindex $command [expr {[lindex $command 0] in {file ::file} ? 2 : 1}]]}
}

# In Tcl 8.5, `file` is one command.
proc ::tclrun::inputs::BeforeFile {command operation} {
    variable FILE_QUERIES
    lassign $command - query name
    if {[dict exists $FILE_QUERIES $query] && ![ByAgent]} {ReportQuery [dict get $FILE_QUERIES $query] $name}
}

proc ::tclrun::inputs::ReportQuery {fact name} {
    variable queried
    variable MOST_QUERIES
    # The second test leaves out Tcl's own search for packages.
    if {$name eq "" || [string match */pkgIndex.tcl $name] || [array size queried] > $MOST_QUERIES} return
    if {[string index $name 0] ni {/ ~}} {
        if {[catch {Quietly pwd} folder]} return
        set name $folder/$name
    }
    if {[info exists queried($fact,$name)]} return
    set queried($fact,$name) {}
    if {[array size queried] > $MOST_QUERIES} {return [TellLater inputsCutShort]}
    TellLater fileQueried [ToSystem $name] $fact
}

# Edits are looked for at `path`. A link on the way from the name to there may come to lead elsewhere.
proc ::tclrun::inputs::ReportSourced {name path} {
    if {$name ne $path && "[Folder]/$name" ne $path} {ReportQuery target $name}
}
