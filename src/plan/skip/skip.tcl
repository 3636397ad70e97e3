# What --from asks of the interpreter while it takes definitions from the commands that it skips. The names of variables
# and namespaces are all absolute. NEEDED_COMMANDS in interpreter.ts lists the commands that these procs rely on.

::tclrun::Module skip {
    public {
        BackUpVariables Compute CurrentFolder DescribeCommand DropBackup ListVariables MakeNamespace RestoreBackup
        TclVersion UnsetVariables VariablesWithCode VariablesWithValue
    }
}

namespace eval ::tclrun::skip {
    # The commands that give back their values to the variables that a batch of commands may overwrite.
    variable backup {}
    # A value that would do something if it were substituted a second time, as in an unbraced expression.
    variable LOOKS_LIKE_CODE {[[$]|rand\M}
}

proc ::tclrun::skip::TclVersion {} {info tclversion}

proc ::tclrun::skip::CurrentFolder {} {pwd}

proc ::tclrun::skip::MakeNamespace {name} {namespace eval $name {}}

proc ::tclrun::skip::FormalsWithDefaults {procName} {
    set formals {}
    foreach formal [info args $procName] {
        if {[info default $procName $formal value]} {
            lappend formals [list $formal $value]
        } else {
            lappend formals [list $formal]
        }
    }
    return $formals
}

# An ensemble without a map of its own calls the commands of its namespace.
proc ::tclrun::skip::SubcommandMap {ensemble} {
    set options [namespace ensemble configure $ensemble]
    set map [dict get $options -map]
    if {$map ne {}} {return $map}
    foreach command [info commands [dict get $options -namespace]::*] {
        dict set map [namespace tail $command] [list $command]
    }
    return $map
}

proc ::tclrun::skip::DescribeCommand {namespace name} {
    if {![namespace exists $namespace]} {set namespace ::}
    if {[catch {namespace eval $namespace [list ::namespace origin $name]} origin]} return
    set description [dict create origin $origin]
    # These fail for a command that is no proc.
    catch {
        dict set description formals [FormalsWithDefaults $origin]
        dict set description body [info body $origin]
    }
    if {[namespace ensemble exists $origin]} {dict set description map [SubcommandMap $origin]}
    catch {dict set description target [interp alias {} [string trimleft $origin :]]}
    return $description
}

proc ::tclrun::skip::ListVariables {namespaces} {
    set names {}
    foreach namespace $namespaces {lappend names {*}[info vars [string trimright $namespace :]::*]}
    return $names
}

proc ::tclrun::skip::VariablesWithCode {names} {
    variable LOOKS_LIKE_CODE
    set found {}
    foreach name $names {
        if {[array exists $name]} {
            foreach {key value} [array get $name] {
                if {[regexp $LOOKS_LIKE_CODE $value]} {lappend found ${name}($key)}
            }
        } elseif {[info exists $name] && [regexp $LOOKS_LIKE_CODE [set $name]]} {
            lappend found $name
        }
    }
    return $found
}

proc ::tclrun::skip::VariablesWithValue {names} {
    set found {}
    foreach name $names {
        if {[info exists $name] && ![array exists $name]} {lappend found $name}
    }
    return $found
}

# A namespace's variable stays declared, or its name would come to mean the global one.
proc ::tclrun::skip::UnsetVariables {names} {
    foreach name $names {
        set declared [namespace which -variable $name]
        unset -nocomplain -- $name
        set namespace [namespace qualifiers $declared]
        if {$namespace ne {}} {namespace eval $namespace [list ::variable [namespace tail $declared]]}
    }
}

proc ::tclrun::skip::BackUpVariables {names} {
    variable backup {}
    foreach name $names {
        if {[array exists $name]} {
            lappend backup [list array set $name [array get $name]]
        } elseif {[info exists $name]} {
            lappend backup [list set $name [set $name]]
        }
    }
}

# The variables are unset first, as the batch may have made some of them, or added elements.
proc ::tclrun::skip::RestoreBackup {names} {
    variable backup
    UnsetVariables $names
    foreach command $backup {{*}$command}
}

proc ::tclrun::skip::DropBackup {} {variable backup {}}

proc ::tclrun::skip::Compute {scriptName namespace script} {
    set outerScript [info script]
    info script $scriptName
    set code [catch {uplevel #0 [list namespace eval $namespace $script]} result]
    info script $outerScript
    if {$code == 1} {error $result}
    return $result
}
