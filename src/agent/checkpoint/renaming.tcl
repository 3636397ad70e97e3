# A new process may have used up the handle of a saved file or the number of a saved object, above all on another
# version of Tcl. The file or object then gets a new one, and the saved state is changed to match.

namespace eval ::tclrun::checkpoint {
    # The variables and calls in which a handle has been replaced.
    variable handleHolders {}
}

# A value could look like a handle by chance, so the user is told each place that was changed.
proc ::tclrun::checkpoint::WithNewHandles {parts handles} {
    variable handleHolders {}
    if {[dict size $handles] == 0} {return $parts}
    set parts [variables::ChangeValues [variables::WithSectionsRead $parts] [list checkpoint::ReplaceHandles $handles]]
    dict for {name record} [dict get $parts variables] {
        if {[lindex $record 0] ne "array"} continue
        set pairs {}
        foreach {key value} [lindex $record 1] {
            foreach new [ReplaceHandles $handles [list [string trimleft $name :]] $key] {set key $new}
            lappend pairs $key $value
        }
        dict set parts variables $name [lreplace $record 1 1 $pairs]
    }
    dict for {name description} [dict get $parts commands] {
        if {[IsScriptsProc $description]} continue
        foreach new [ReplaceHandles $handles [list "command [string trimleft $name :]"] $description] {
            dict set parts commands $name $new
        }
    }
    foreach {path what} {{process timers} "a timer" traces "a trace"} {
        foreach new [ReplaceHandles $handles [list $what] [dict get $parts {*}$path]] {dict set parts {*}$path $new}
    }
    dict for {old new} $handles {lappend changes "$old is $new"}
    set holders [dict keys $handleHolders]
    set message "This process cannot give each open file its old handle: [join $changes {, }] now."
    if {[llength $holders] > 0} {append message " That was changed in [join $holders {, }]."}
    Warn $message
    return $parts
}

proc ::tclrun::checkpoint::ReplaceHandles {handles place value} {
    variable handleHolders
    set new [process::WithHandles $value $handles]
    if {$new eq $value} return
    dict set handleHolders [lindex $place end] {}
    list $new
}

# Nothing but an object has a name like ::oo::Obj12, so it is replaced wherever it stands.
proc ::tclrun::checkpoint::WithNewObjectNumbers {parts numbers} {
    if {[dict size $numbers] == 0} {return $parts}
    set parts [variables::WithSectionsRead $parts]
    dict for {name description} [dict get $parts objects] {
        if {[dict exists $description number] && [dict exists $numbers [dict get $description number]]} {
            dict set parts objects $name number [dict get $numbers [dict get $description number]]
        }
    }
    dict for {name part} $parts {dict set parts $name [Substituted $part [ObjectNumberPattern] $numbers]}
    lassign $numbers old new
    Warn "This Tcl uses some of the objects' numbers itself, so they have new ones: ::oo::Obj$old is ::oo::Obj$new now."
    return $parts
}
