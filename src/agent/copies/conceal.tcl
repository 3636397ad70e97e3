# Replaces each transient value in a snapshot with a token, <transient:ID.DEPTH.ESCAPES>.
#
# ID stands for the value. DEPTH counts the lists around the text that held it, and ESCAPES says how often it was
# escaped with backslashes in that text. With these, a value that needs other quoting can take its place.

namespace eval ::tclrun::copies {
    # For the text at hand: each value that is looked for, longest first, with its id.
    variable wanted {}
    # The same without what list quoting adds or changes, so that one search finds a value at any depth.
    variable needles {}
    variable UNQUOTED [list \\ {} \n n \t t \r r \f f \v v]
    variable mayBeEscaped 0
    # With many needles, a pattern for their ends rules most text out in one pass. Otherwise it is empty.
    variable sieve {}
    variable FEW_NEEDLES 8
    variable SIEVED_LENGTH 12
    # The ids that have been replaced since this was last emptied.
    variable found {}
    # The part `copies` that is being made: `names` has the variables that give each id its value, and `variables`
    # those with tokens.
    variable table {}
    # Whether each value stands in the script's own text.
    variable isInScript {}
}

proc ::tclrun::copies::Concealed {parts} {
    variable table {names {} variables {}}
    set values [variables::HeldValues]
    if {[dict size $values] == 0} {return $parts}
    if {[dict exists $parts copies]} {set table [dict get $parts copies]}
    LookFor $values
    set parts [MapHolders $parts ::tclrun::copies::ConcealRecord [list ::tclrun::copies::ConcealText $values]]
    dict replace $parts copies $table
}

# `values` is a dict from a value to its id.
proc ::tclrun::copies::LookFor {values} {
    variable wanted {}
    variable needles {}
    variable mayBeEscaped 0
    variable UNQUOTED
    set sized {}
    dict for {value id} $values {lappend sized [list [string length $value] $value $id]}
    foreach each [lsort -integer -decreasing -index 0 $sized] {
        lassign $each length value id
        lappend wanted $value $id
        lappend needles [string map $UNQUOTED $value]
        if {[Escaped $value 1] ne $value} {set mayBeEscaped 1}
    }
    variable sieve [if {[llength $needles] > $::tclrun::copies::FEW_NEEDLES} {Sieve $needles}]
}

proc ::tclrun::copies::Sieve {needles} {
    variable SIEVED_LENGTH
    foreach needle $needles {
        dict set choices [regsub -all {[][$^.|?*+(){}]} [string range $needle end-$SIEVED_LENGTH end] {\\&}] {}
    }
    join [dict keys $choices] |
}

# The brace that does not match makes Tcl quote with backslashes.
proc ::tclrun::copies::Escaped {value times} {
    for {} {$times > 0} {incr times -1} {set value [string range [list "\}$value"] 2 end]}
    return $value
}

proc ::tclrun::copies::MayHold {text} {
    variable needles
    variable UNQUOTED
    variable mayBeEscaped
    if {$mayBeEscaped} {set text [string map $UNQUOTED $text]}
    if {![regexp -- $::tclrun::copies::sieve $text]} {return 0}
    foreach needle $needles {
        if {[string first $needle $text] >= 0} {return 1}
    }
    return 0
}

proc ::tclrun::copies::ConcealRecord {name record} {
    variable found {}
    variable table
    lassign $record kind value
    if {$kind ni {scalar array} || ![MayHold $record]} {return $record}
    if {$kind eq "scalar"} {
        set concealed [Conceal $value 0]
    } else {
        set concealed {}
        foreach each $value {lappend concealed [Conceal $each 0]}
    }
    if {[dict size $found] == 0} {return $record}
    dict lappend table variables $name
    NameCopies "variable [string trimleft $name :]"
    if {$kind eq "scalar"} {list scalar $concealed} else {lreplace $record 1 1 $concealed}
}

# Code is left as it is written: the store has the script's text in any case.
proc ::tclrun::copies::ConcealText {values holder kind text} {
    variable found {}
    if {![MayHold $text]} {return $text}
    if {$kind eq "code"} {LookFor [NotInScript $values]}
    set text [Conceal $text 0]
    if {$kind eq "code"} {LookFor $values}
    NameCopies $holder
    return $text
}

proc ::tclrun::copies::NotInScript {values} {
    variable isInScript
    foreach value [dict keys $values] {
        if {![dict exists $isInScript $value]} {dict set isInScript $value [Ask isInScript $value]}
        if {[dict get $isInScript $value]} {dict unset values $value}
    }
    return $values
}

proc ::tclrun::copies::NameCopies {holder} {
    variable found
    variable table
    foreach id [dict keys $found] {
        lassign [variables::NamesOfHeld $id] present former
        dict set table names $id [list $present $former]
        foreach name $present {Lose "transient variable $name"}
        if {$holder eq ""} continue
        set original [expr {$present eq "" ? "an earlier value of [lindex $former 0]" : [lindex $present 0]}]
        Lose "the copy of $original in $holder"
    }
}

proc ::tclrun::copies::Conceal {text depth} {
    if {![MayHold $text]} {return $text}
    if {[IsQuotedList $text]} {
        set items {}
        foreach item $text {lappend items [Conceal $item [expr {$depth + 1}]]}
        # A value with spaces in it may reach over several elements.
        if {![MayHold $items] || [WithTokens $items $depth] eq $items} {return $items}
    }
    WithTokens $text $depth
}

# Whether the text is more than a plain word, and is exactly what `list` would make of its elements.
proc ::tclrun::copies::IsQuotedList {text} {
    if {![string is list $text] || [lindex $text 0] eq $text} {return 0}
    set items {}
    foreach item $text {lappend items $item}
    expr {$items eq $text}
}

proc ::tclrun::copies::WithTokens {text depth} {
    variable wanted
    variable found
    set map {}
    foreach {value id} $wanted {
        if {[string is digit $value]} continue
        foreach escapes {2 1 0} {
            set form [Escaped $value $escapes]
            if {$escapes == 0 || $form ne $value} {lappend map $form <transient:$id.$depth.$escapes>}
        }
    }
    set text [string map $map $text]
    foreach {value id} $wanted {
        # The digits of a PIN turn up inside other numbers by chance.
        if {[string is digit $value]} {
            regsub -all "(^|\[^\\d.\])${value}(?!\\.?\\d)" $text "\\1<transient:$id.$depth.0>" text
        }
        if {[string first <transient:$id. $text] >= 0} {dict set found $id {}}
    }
    return $text
}
