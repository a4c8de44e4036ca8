package report

// An Assignment describes what was graded.
type Assignment struct {
	Name  string   `json:"name"`
	Title string   `json:"title"`
	Max   float64  `json:"max"`
	Items []string `json:"items"` // ids, in the rubric's order
	Parts []string `json:"parts"`
	// ByHand lists demands that cannot be judged from a program's behaviour.
	ByHand []string `json:"by_hand,omitempty"`
}

// A Part is a group of items.
type Part struct {
	Name  string  `json:"name"`
	Score float64 `json:"score"`
	Max   float64 `json:"max"`
	Extra bool    `json:"extra,omitempty"` // extra credit, which Submission.Max leaves out
}

// An Item is one line of the rubric.
type Item struct {
	ID       string    `json:"id"`
	Score    float64   `json:"score"` // final
	Max      float64   `json:"max"`
	Failures []Failure `json:"failures"` // the plainest case first, hidden cases last

	Part     string   `json:"part"`
	Computed *float64 `json:"computed,omitempty"` // set if an override changed the score
	ByHand   bool     `json:"by_hand,omitempty"`  // a person gives its points
	Pending  bool     `json:"pending,omitempty"`  // it is scored by hand, and has no points yet
	Passed   int      `json:"passed"`
	Cases    int      `json:"cases"`             // cases that counted
	Excused  int      `json:"excused,omitempty"` // cases left out, as they failed for another item's fault
	Hidden   int      `json:"hidden,omitempty"`  // how many of Cases are hidden
}

// A Failure is the proof of a lost point.
type Failure struct {
	Program  string `json:"program"`
	Expected string `json:"expected"`
	Actual   string `json:"actual"`

	Case    string `json:"case,omitempty"`
	Input   string `json:"input,omitempty"`
	Given   string `json:"given,omitempty"`   // what a named stage got from the stage before it
	Cut     bool   `json:"cut,omitempty"`     // Expected and Actual hold only what lies around their first difference
	Uses    string `json:"uses,omitempty"`    // a failed case of another item that this one also depends on
	Trees   bool   `json:"trees,omitempty"`   // Expected and Actual are trees, one node a line
	Message string `json:"message,omitempty"` // what went wrong, if not just a wrong result
	File    string `json:"file,omitempty"`    // the student's own file and line
	Line    int    `json:"line,omitempty"`
	Hint    string `json:"hint,omitempty"`
	// Cause is a short phrase, the same for failures that look like one bug,
	// within a submission and across a class.
	Cause  string `json:"cause,omitempty"`
	Replay string `json:"replay,omitempty"` // a command that runs this case again
	// Hidden marks a hidden case. Students may learn that it failed, and its Hint.
	Hidden bool `json:"hidden,omitempty"`
}

// Unbuilt tells why some stages could not be run.
type Unbuilt struct {
	Stages  []string `json:"stages"`
	Message string   `json:"message"`
}

// A MixStage says who supplied one stage of a Mix.
type MixStage struct {
	Name    string `json:"name"`
	Student bool   `json:"student"` // otherwise it is the reference's
}

// A Mix is the outcome of the whole programs on one choice of stages.
type Mix struct {
	// Stages lists the stages in order. The next three fields repeat it as "student"
	// or "reference", unless the rubric names stages of its own.
	Stages      []MixStage `json:"stages,omitempty"`
	Lexer       string     `json:"lexer"`
	Parser      string     `json:"parser"`
	Interpreter string     `json:"interpreter"`
	Passed      int        `json:"passed"`
	Cases       int        `json:"cases"`
	Failures    []Failure  `json:"failures,omitempty"` // the smallest only
	// Explained means that the mix has a stage of the student's that also fails
	// scored cases, so that its failures tell nothing new.
	Explained bool `json:"explained,omitempty"`
}
