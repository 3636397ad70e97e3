# Short forms of values, for the log and for observers.

namespace eval ::tclrun {
    variable PREVIEW_LENGTH 2000
    variable PREVIEW_ELEMENTS 100
}

# The start of a value and, if that is not all, its size and the unit. The value keeps its inner form, and a
# long list is not made into text: either would slow a loop that builds it.
proc ::tclrun::Preview {value} {
    variable PREVIEW_LENGTH
    variable PREVIEW_ELEMENTS
    set type [TypeOf $value]
    if {$type in {list arithseries} && [llength $value] > $PREVIEW_ELEMENTS} {
        return [list [string range [lrange $value 0 $PREVIEW_ELEMENTS-1] 0 $PREVIEW_LENGTH-1] [llength $value] elements]
    }
    if {$type eq "dict" && [dict size $value] > $PREVIEW_ELEMENTS} {
        dict for {key each} $value {
            if {[llength [lappend start $key $each]] >= $PREVIEW_ELEMENTS} break
        }
        return [list [string range $start 0 $PREVIEW_LENGTH-1] [dict size $value] keys]
    }
    if {$type ni {string pure bytearray}} {set value [string range "$value " 0 end-1]}
    if {[string length $value] <= $PREVIEW_LENGTH} {return [list $value]}
    list [string range $value 0 $PREVIEW_LENGTH-1] [string length $value] characters
}

proc ::tclrun::PreviewRecord {kind value} {list $kind [Preview $value]}

proc ::tclrun::PreviewWords {words} {
    set previews {}
    foreach word [lrange $words 0 19] {lappend previews [Preview $word]}
    if {[llength $words] > 20} {lappend previews [list {} [llength $words] words]}
    return $previews
}
