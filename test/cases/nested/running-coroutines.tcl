# Stops inside running coroutines, one inside another, driven from a proc.
# Needs: coroutines
proc child {} {
    set mine child
    pause
    set heard [yield "child started"]
    pause
    puts [list [info coroutine] [info level] $heard $mine]
    error "child failed"
}
proc parent {} {
    yield [coroutine kid child]
    catch {kid hello} message
    yieldto slow $message
    return "parent done"
}
proc slow {text} {pause; list $text in <[info coroutine]>}
proc drive {} {
    set results [list [coroutine top parent]]
    while {[llength [info commands top]]} {lappend results [top]}
    return $results
}
puts [drive]
coroutine sleeper apply {{} {after 1 [info coroutine]; yield; set ::woken yes}}
pause
vwait woken
puts $woken
