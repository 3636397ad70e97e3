# Bodies read back as they were written, and can be copied.
proc work {items {limit 2} args} {
    # a comment
    foreach item $items {set last [helper [helper $item] "$item[helper 1]"]}
    while {[helper 0]} {}
    # tclrun: checkpoint
    return $last
}
proc helper {x args} {return $x}
puts [list [info body work] [info args work] [string length [info body work]]]
proc copy [info args work] [string map {last final} [info body work]]
puts [list [copy {1 2} 3] [info body copy]]
oo::class create Job {constructor {} {foreach n {1} {helper $n}}; destructor {helper [helper 1]}} ;# Needs: TclOO
oo::define Job method run {} {foreach n {1} {helper $n}} ;# Needs: TclOO
oo::objdefine [Job create job] method own {} {lmap n {1} {helper $n}} ;# Needs: TclOO
puts [list [info class constructor Job] [info class destructor Job] [info class definition Job run] [info object definition job own]] ;# Needs: TclOO
set lambda {{} {foreach n {1} {helper $n}; info level 0}}
puts [list $lambda [apply $lambda] [apply {{} {foreach n {1} {helper $n}; info level 0}}]]
proc show {body} {puts $body; uplevel 1 $body}
show {foreach n {1} {helper [helper $n]}}
puts [list [catch work message] $message [catch {proc a b} message] $message]
set child [interp create]
$child eval [list proc work [info args work] [info body work]]
$child eval {proc helper {x args} {return $x}}
puts [$child eval {work {1 2} 3}]
