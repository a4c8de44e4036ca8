package sandbox

// The promises that a machine may be unable to keep.
const (
	missingRead       = "student code can read your files, suites and other submissions among them"
	missingWrite      = "student code can change files outside its scratch folder"
	missingNetwork    = "student code can use the network"
	missingSignals    = "student code can signal or trace other processes, the grader among them"
	missingProcessCap = "student code is stopped only after it has started too many processes"
)

// Probe tells what confinement Start gives on this machine. The first call
// takes a few milliseconds, and later ones next to nothing.
func Probe() Level { return probe() }
