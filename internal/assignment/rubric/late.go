package rubric

// lateDoc is the key "late" as it is written.
type lateDoc struct{}

func (r *Rubric) readLate() error { return nil }

// Late is the policy for late work.
type Late struct{}
