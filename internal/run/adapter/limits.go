package adapter

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Limits bound the work of one request, and of one build.
type Limits struct {
	Steps      int64         // loop turns and calls in the student's code
	JavaSteps  int64         // the same for a Java command in a warm JVM; it has no default
	Allocation int64         // bytes allocated
	Output     int64         // bytes printed by a run or a command
	Memory     int64         // bytes in use by the whole worker or command
	CPU        time.Duration // backstop for work that Steps does not see
	BuildCPU   time.Duration
}

// WithDefaults fills in the limits that are zero, so that nothing runs unbounded.
func (l Limits) WithDefaults() Limits {
	return l.Over(Limits{
		Steps: 2_000_000, Allocation: 64 << 20, Output: 64 << 10, Memory: 512 << 20,
		CPU: 5 * time.Second, BuildCPU: 120 * time.Second,
	})
}

// Over returns base with those limits of l that are not zero.
func (l Limits) Over(base Limits) Limits {
	return Limits{
		Steps:      cmp.Or(l.Steps, base.Steps),
		JavaSteps:  cmp.Or(l.JavaSteps, base.JavaSteps),
		Allocation: cmp.Or(l.Allocation, base.Allocation),
		Output:     cmp.Or(l.Output, base.Output),
		Memory:     cmp.Or(l.Memory, base.Memory),
		CPU:        cmp.Or(l.CPU, base.CPU),
		BuildCPU:   cmp.Or(l.BuildCPU, base.BuildCPU),
	}
}

var amountSyntax = regexp.MustCompile(`(?i)^([1-9][\d_]*) *(?:([KMG])i?B)?$`)

// ParseAmount reads a count, or a size in bytes.
func ParseAmount(text string) (int64, error) {
	if m := amountSyntax.FindStringSubmatch(strings.TrimSpace(text)); m != nil {
		shift := map[string]int{"K": 10, "M": 20, "G": 30}[strings.ToUpper(m[2])]
		if n, err := strconv.ParseInt(strings.ReplaceAll(m[1], "_", ""), 10, 48-shift); err == nil {
			return n << shift, nil
		}
	}
	return 0, fmt.Errorf("%q is not a limit: write it like 2000000, 64KiB or 512MiB", text)
}

// ParseTime reads a limit on time.
func ParseTime(text string) (time.Duration, error) {
	value, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(text, " ", "")))
	if err != nil || value <= 0 {
		return 0, fmt.Errorf("%q is not a time: write it like 5s or 2m", text)
	}
	return value, nil
}
