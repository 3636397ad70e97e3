# Handlers of `try`, and what `catch` stores.
# Needs: try
proc main {} {
    puts [try {list fine} on ok {result} {append result !; pause; set result} on error {} {list wrong}]
    try {
        try {throw {A B C} first} trap {A X} {} {puts wrong} trap {A B} {message options} {
            pause
            puts [list $message [dict get $options -errorcode]]
            throw {D} second
        } trap D {} {puts "wrong: a sibling handler"} finally {puts finally}
    } trap D {message options} {
        puts [list $message [dict get $options -during -errorcode]]
    }
    try {pause; return -level 0 -code 7 seven} on 7 {value} {puts $value}
    set saved(old) untouched
    puts [list [catch {pause; return -code break -extra 1 x} saved(new) options] [lsort -stride 2 [array get saved]] $options]
    if {[catch {error earlier {} {E 1}}]} {pause; puts [list $::errorCode [lindex [split $::errorInfo \n] 0]]}
}
main
