# Keeps a save that has met an obstacle from being tried at each safe point under it. An attempt costs as much as a
# thousand calls of a proc, and `lsort -command` may make millions.

namespace eval ::tclrun::safepoint {
    # The depth in `info frame` of the last attempt, and of the one that met the obstacle.
    variable attemptDepth 0
    variable obstacleDepth Inf
    # Whether a stop is waiting, and not just an automatic checkpoint.
    variable isStopPutOff 0
    # The depth alone cannot tell one call from the next. So the first few attempts are all made, and then one now and
    # then.
    variable SURE_ATTEMPTS 20
    variable RETRY_INTERVAL 200
    variable failedAttempts 0
    variable retryTime 0
}

proc ::tclrun::safepoint::MayAttempt {depth} {
    variable obstacleDepth
    variable retryTime
    if {$depth >= $obstacleDepth && [::tcl::clock::milliseconds] < $retryTime} {return 0}
    variable attemptDepth $depth
    return 1
}

# For markers and hooks, which must be heard of unless a stop is waiting already.
proc ::tclrun::safepoint::MayAttemptStop {depth} {
    variable isStopPutOff
    if {$isStopPutOff} {return [MayAttempt $depth]}
    variable attemptDepth $depth
    return 1
}

proc ::tclrun::safepoint::PutOff {isStop} {
    variable attemptDepth
    variable obstacleDepth
    variable failedAttempts
    variable SURE_ATTEMPTS
    variable RETRY_INTERVAL
    if {$attemptDepth < $obstacleDepth} {set failedAttempts 0}
    set obstacleDepth $attemptDepth
    variable isStopPutOff $isStop
    set isSure [expr {$isStop && [incr failedAttempts] < $SURE_ATTEMPTS}]
    variable retryTime [expr {$isSure ? 0 : [::tcl::clock::milliseconds] + $RETRY_INTERVAL}]
}
