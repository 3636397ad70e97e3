# Keeps the values of transient variables out of what is written: calls, errors, traces and the log.

namespace eval ::tclrun::variables {
    # The beginnings of the values that tclrun has been told. Previews show no more than those, and holding on to a
    # whole value would slow a loop that appends to it.
    variable toldSecrets {}
    # The values of transient locals in frames that an error has left. They are kept whole, as errors are saved in full.
    variable unwoundSecrets {}
}

# Tells tclrun what transient variables hold now. It keeps that in memory, and blanks it in all that it writes.
proc ::tclrun::variables::TellSecrets {} {
    variable transients
    dict for {name _} $transients {
        for {set level [expr {[string match ::* $name] ? 0 : [info level] - 1}]} {$level >= 0} {incr level -1} {
            if {$level > 0 && [IsOwn [LevelNamespace $level]::]} continue
            if {[ScriptTraces [TracesAt $level $name]] ne ""} continue
            if {![uplevel #$level [list ::tcl::info::exists $name]]} continue
            upvar #$level $name secret
            if {[array size secret] > 1000} continue
            set pairs [if {[array exists secret]} {array get secret} else {list {} $secret}]
            foreach {key value} $pairs {
                set holder [string trimleft $name :][expr {[array exists secret] ? "($key)" : ""}]
                # Most of the environment is no secret, and is all over the state: the user's name, folders, the locale.
                if {$name ne "::env"} {Hold $holder $value}
                TellSecret $value [expr {$name eq "::env" ? "" : $holder}]
            }
            HoldWrites $level $name
        }
    }
    dict for {value id} [HeldValues] {TellSecret $value [lindex [NamesOfHeld $id] 1 0]}
}

proc ::tclrun::variables::TellSecret {value holder} {
    variable toldSecrets
    set start [lindex [Preview $value] 0]
    if {![dict exists $toldSecrets $start]} {Tell secret $start $holder}
    dict set toldSecrets $start {}
}

# Blanks the words that are the value of a transient variable, as the arguments of a call may be.
proc ::tclrun::variables::WithoutSecrets {words} {
    variable transients
    dict for {name _} $transients {
        for {set level [expr {[string match ::* $name] ? 0 : [info level] - 1}]} {$level >= 0} {incr level -1} {
            upvar #$level $name secret
            if {![info exists secret] || [array exists secret] || $secret eq ""} continue
            foreach index [lsearch -all -exact $words $secret] {lset words $index <transient>}
        }
    }
    return $words
}

# Whether this is a transient value that the writer of a checkpoint would not find, as it is too short or too long.
proc ::tclrun::variables::IsSecret {value} {
    if {[dict size $::tclrun::variables::transients] == 0 || [dict exists [HeldValues] $value]} {return 0}
    expr {[lindex [WithoutSecrets [list $value]] 0] ne $value}
}

proc ::tclrun::variables::SecretsIn {variableName} {
    upvar 1 $variableName secret
    if {[array exists secret]} {return [dict values [array get secret]]}
    if {[info exists secret]} {list $secret}
}

proc ::tclrun::variables::NoteSecret {variableName} {
    upvar 1 $variableName secret
    foreach value [SecretsIn secret] {dict set ::tclrun::variables::unwoundSecrets $value {}}
}

# The values to keep out of the text of errors. A very short one would be found everywhere.
proc ::tclrun::variables::Secrets {} {
    variable transients
    variable unwoundSecrets
    set values [dict keys $unwoundSecrets]
    foreach name [dict keys $transients ::*] {
        if {$name ne "::env" && [info exists $name]} {lappend values {*}[SecretsIn $name]}
    }
    lsearch -all -inline $values ????*
}

proc ::tclrun::variables::MaskedValues {values} {
    foreach secret [Secrets] {
        dict for {key value} $values {dict set values $key [string map [list $secret <transient>] $value]}
    }
    return $values
}
