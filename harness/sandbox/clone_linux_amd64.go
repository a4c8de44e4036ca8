package sandbox

// clone makes the calls in a child, and returns the child's id or a negated error
// number. The child borrows the warden's memory, which is much quicker than a
// copy of it, so it is written in assembly and uses no stack.
//
//go:noescape
func clone(calls []call, last *outcome) int
