package lang

// A Variant is the reference with one fault, put in from outside by wrapping
// its stages or its printing.
type Variant struct {
	Name string // what is wrong, such as "<= is lexed as <"
	Item string // the one rubric item that the fault should cost
	// Most, for a fault that cuts across items and so has no Item, is how many points it may cost.
	Most float64
	// Lacks lists the items whose feature is not there at all, and which must therefore earn nothing.
	Lacks []string
	// Undoes names the variants whose effect this one takes back, as when one adds a level to
	// a tree and the other drops it. No test can see both, so the audit does not pair them.
	Undoes []string
	// Apply returns the faulty language. It may be nil if only Files differ.
	Apply func(Language) Language
	// Files replaces programs that are handed in along with the stages.
	Files map[string]string
}
