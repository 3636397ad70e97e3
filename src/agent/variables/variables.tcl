# Turns variables into records and back. checkpoints/format.ts describes the records.

namespace eval ::tclrun::variables {
    # Namespace variables that are known not to be links, each with whether it was a scalar.
    variable knownPlain
    array set knownPlain {}
    # The names and keys that the script has put traces on. Tcl does not list a traced variable that has no value, and
    # asking each element of an array would take too long.
    variable tracedNames {}
    variable tracedKeys {}
    # Whether this Tcl has `const` and `array default`.
    variable hasConstants [package vsatisfies [info tclversion] 9-]
}

proc ::tclrun::variables::VariableTraced {name} {
    variable tracedNames
    variable tracedKeys
    if {[regexp {^([^(]*)\((.*)\)$} $name -> name key]} {dict set tracedKeys $key {}}
    dict set tracedNames $name {}
    if {!$::tclrun::busy} ForgetArrays
    set full [uplevel 1 [list [namespace which namespace] which -variable $name]]
    if {$full ne ""} {dict set tracedNames $full {}}
}

# The records of all namespace variables, and the script's traces on them.
proc ::tclrun::variables::NamespaceVariables {namespaces} {
    variable knownPlain
    variable tracedNames
    variable transients
    set records {}
    set traces {}
    if {[IsRounding]} {Lose "the digits beyond tcl_precision of numbers in lists, arrays and dicts"}
    set isOrdinary [expr {[dict size $transients] == 0 && ![IsRounding]}]
    set isUntraced [expr {[dict size $tracedNames] == 0}]
    foreach namespace $namespaces {
        if {$::tclrun::variables::hasConstants} {
            foreach name [info consts [string trimright $namespace :]::*] {unset -nocomplain knownPlain($name)}
        }
        foreach name [::tcl::info::vars [string trimright $namespace :]::*] {
            if {[info exists knownPlain($name)]} {
                if {$isOrdinary && $knownPlain($name) && ($isUntraced || [trace info variable $name] eq "")
                    && ![catch {set $name} value]} {
                    lappend records $name [list scalar $value]
                    continue
                }
            } elseif {$name in {::env ::errorInfo ::errorCode}} {
                AddTraces traces 0 $name
                foreach key [if {$name eq "::env"} {dict keys $::tclrun::variables::tracedKeys}] {
                    AddTraces traces 0 ::env($key)
                }
                continue
            } elseif {[string match *:::* $name]} {
                Lose "variable [string range $name 2 end], whose name starts with a colon"
                continue
            } elseif {[IsLink $name]} {
                lappend records $name [LinkRecord 0 $name]
                continue
            }
            lappend records $name [set record [ValueRecord 0 $name traces]]
            set knownPlain($name) [expr {[lindex $record 0] eq "scalar"}]
        }
    }
    foreach name [dict keys $tracedNames ::*] {
        if {![dict exists $traces $name] && ![IsLink $name]} {AddTraces traces 0 $name}
    }
    list $records $traces
}

# With tcl_precision set, a computed number has more digits than its text.
proc ::tclrun::variables::IsRounding {} {expr {[::tcl::info::vars ::tcl_precision] ne "" && $::tcl_precision ni {0 17}}}

proc ::tclrun::variables::HasHiddenDigits {value} {
    expr {![IsPureList $value] && [string is double -strict $value] && $value != [string range "$value " 0 end-1]
        && $value == $value}
}

proc ::tclrun::variables::AddTraces {tracesName level name} {
    upvar 1 $tracesName traces
    set found [ScriptTraces [TracesAt $level $name]]
    if {$found ne ""} {dict set traces $name $found}
    return $found
}

proc ::tclrun::variables::TracesAt {level name} {uplevel #$level [list ::tclrun::trace info variable $name]}

# The record of a variable that is no link. Its traces are taken off while it is read.
proc ::tclrun::variables::ValueRecord {level name tracesName} {
    variable tracedKeys
    upvar 1 $tracesName traces
    upvar #$level $name variable
    set own {}
    AddTraces own $level $name
    foreach command [TraceCommands $own remove] {uplevel #$level $command}
    if {[dict size $tracedKeys] > 0 && [array exists variable]} {
        set elements {}
        foreach key [dict keys $tracedKeys] {AddTraces elements $level ${name}($key)}
        foreach command [TraceCommands $elements remove] {uplevel #$level $command}
        set own [dict merge $own $elements]
    }
    if {[IsTransient $level $name]} {
        set record transient
        if {[info exists variable]} {Lose "transient variable [string trimleft $name :]"}
    } elseif {[catch {ReadRecord $level $name [dict size $own]} record]} {
        LoseToFault "variable [string trimleft $name :]" $record
        set record declared
    }
    foreach command [TraceCommands $own] {uplevel #$level $command}
    if {$own ne ""} {set traces [dict merge $traces $own]}
    return $record
}

proc ::tclrun::variables::ReadRecord {level name isTraced} {
    variable hasConstants
    upvar #$level $name variable
    if {[array exists variable]} {
        set record [ArrayRecord $level $name $isTraced]
        if {!$hasConstants || ![array default exists variable]} {return $record}
        return [list {*}[lrange $record 0 2] [lindex $record 3] [array default get variable]]
    }
    if {![info exists variable]} {return declared}
    if {$hasConstants && [info constant variable]} {return [list scalar $variable const]}
    if {[IsRounding] && [HasHiddenDigits $variable]} {return [list scalar $variable [format %.17e $variable]]}
    list scalar $variable
}

proc ::tclrun::variables::LevelRecords {first last} {
    set records {}
    for {set level $first} {$level <= $last} {incr level} {dict set records $level [LevelRecord $level]}
    return $records
}

# The call, namespace, variables and traces of one level of the stack.
proc ::tclrun::variables::LevelRecord {level} {
    variable tracedNames
    set locals {}
    set traces {}
    set temporaries {}
    set linksElement 0
    if {[IsProcLevel $level]} {
        set own [uplevel #$level ::tcl::info::locals]
        foreach name $own {
            if {[string match tclrun'* $name]} {
                dict set temporaries $name [uplevel #$level [list ::set $name]]
            } else {
                dict set locals $name [ValueRecord $level $name traces]
            }
        }
        foreach name [uplevel #$level ::tcl::info::vars] {
            # Compiled `array set` lists a qualified name among the locals.
            if {[string first :: $name] >= 0} continue
            if {[dict exists $locals $name] || [dict exists $temporaries $name]} continue
            dict set locals $name [set link [LinkRecord $level $name]]
            if {[string index [lindex $link 2] end] eq ")"} {set linksElement 1}
        }
        foreach name [dict keys $tracedNames] {
            if {![string match *::* $name] && ![dict exists $locals $name]} {AddTraces traces $level $name}
        }
    }
    dict create call [code::OriginalCall [info level $level]] namespace [LevelNamespace $level] \
        locals $locals traces $traces temporaries $temporaries linksElement $linksElement
}

# Sets the values, then makes the links. Links to elements come last, since one may go through a link to its array.
proc ::tclrun::variables::RestoreVariables {level records} {
    variable hasConstants
    set links {}
    set elementLinks {}
    dict for {name record} $records {
        lassign $record kind value detail
        if {$kind eq "link"} {
            lappend [expr {[string index $detail end] eq ")" ? "elementLinks" : "links"}] $name $value $detail
            continue
        }
        if {$kind eq "transient"} continue
        if {$level == 0} {namespace eval [NamespaceOf $name] [list ::variable [namespace tail $name]]}
        upvar #$level $name variable
        if {[string match *-section $kind]} {set value [ReadSection $value]}
        if {![string match scalar* $kind] || [array exists variable]} {unset -nocomplain variable}
        switch -glob -- $kind {
            scalar* {
                if {$detail eq "const" && $hasConstants} {
                    TryRestoring "The constant $name" MakeConstant $level $name $value
                    continue
                }
                if {$detail eq "const"} {
                    Warn "The constant $name is a variable now: this Tcl has no `const`."
                } elseif {$detail ne ""} {
                    set value [expr {$detail * 1.0}]
                }
                if {[info exists variable] && $variable eq $value} continue
                if {[catch {set variable $value} problem]} {Warn "The variable $name could not be set again: $problem"}
            }
            array* {
                FillArray variable $value $detail
                if {[llength $record] > 4 && $hasConstants} {
                    array default set variable [lindex $record 4]
                } elseif {[llength $record] > 4} {
                    Warn "The default of the array $name was lost: this Tcl has no `array default`."
                }
            }
            declared {
                if {$level == 0} {namespace eval [NamespaceOf $name] [list ::variable [namespace tail $name]]}
            }
        }
    }
    foreach {name targetLevel target} [concat $links $elementLinks] {
        if {[catch {uplevel #$level [list ::upvar #$targetLevel $target $name]} problem]} {
            Warn "The link $name could not be made again: $problem"
        }
        Linked $target
    }
}

# The host or the init file may have made a plain variable of this name.
proc ::tclrun::variables::MakeConstant {level name value} {
    upvar #$level $name variable
    if {[info exists variable] && ![info constant variable]} {unset variable}
    const variable $value
}
