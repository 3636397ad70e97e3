# Gives procs and methods their own text back for the prompt, and finds their places in the files again afterwards.

proc ::tclrun::console::RestoreOriginalBodies {} {
    variable lastParts
    if {$lastParts eq ""} return
    dict for {name description} [dict get $lastParts commands] {
        if {[lindex $description 0] ne "proc" || [catch {::tcl::info::body $name} body]} continue
        if {[code::MarkOf $body] ne ""} {code::ReplaceProc $name [code::Formals $name] [code::OriginalBody $body]}
    }
    foreach path [MethodPaths [dict get $lastParts objects]] {
        lassign $path object side name method
        set owner [list [expr {$side eq "object" ? "object" : "class"}] $object]
        if {$name ne "methods"} {set method <$name>}
        if {[catch {code::MethodDefinition $owner $method} definition]} continue
        lassign $definition formals body
        if {[code::MarkOf $body] eq ""} continue
        set body [code::OriginalBody $body]
        switch -- $name {
            constructor {code::Redefine class $object constructor $formals $body}
            destructor {code::Redefine class $object destructor $body}
            methods {foreach command [code::MethodCommands $owner $method $formals $body] {{*}$command}}
        }
    }
}

# The keys under which the descriptions of objects have a body. Each such entry ends in its text and its place.
proc ::tclrun::console::MethodPaths {objects} {
    set paths {}
    dict for {object description} $objects {
        dict for {side features} [Only $description object definition] {
            dict for {method saved} [dict get $features methods] {
                if {[lindex $saved 0] eq "method"} {lappend paths [list $object $side methods $method]}
            }
            foreach name [dict keys [Only $features constructor destructor]] {lappend paths [list $object $side $name]}
        }
    }
    return $paths
}

# A body that was defined anew at the prompt is still the script's own code, but has no place in a file.
proc ::tclrun::console::WithKnownPlaces {parts} {
    variable lastParts
    set paths {}
    dict for {name description} [dict get $parts commands] {
        if {[lindex $description 0] eq "proc"} {lappend paths [list commands $name]}
    }
    foreach path [MethodPaths [dict get $parts objects]] {lappend paths [linsert $path 0 objects]}
    foreach path $paths {
        set saved [dict get $parts {*}$path]
        if {[lindex $saved end] ne "-" || [catch {dict get $lastParts {*}$path} known] || [llength $known] < 3} continue
        set place [lindex $known end]
        set isAsItWas [expr {[lindex $known end-1] eq [lindex $saved end-1] && [lindex $place 0] ne "?"}]
        if {$place ne "-" && !$isAsItWas} {set place {}}
        dict set parts {*}$path [lreplace $saved end end $place]
    }
    return $parts
}
