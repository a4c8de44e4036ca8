package suite

import (
	"context"
	"slices"
	"strings"
)

// Slips are found from a fixed sample of the visible cases, so that a student's own
// check, a run with --only and the instructor's run all find the same ones.
const (
	maxSamples      = 40
	maxInputSamples = 8
	maxSlip         = 2000 // bytes of a banner or closing line
	maxCandidates   = 8    // of each kind
)

// A sample is what the submission printed for one valid program.
type sample struct {
	*check
	output string
}

type samples []sample

// sampleChecks picks the plainest cases: the first of each script, then the second, and so on.
func (s *Suite) sampleChecks() []*check {
	rank, seen := map[*check]int{}, map[*script]int{}
	var plain, withInput []*check
	for _, c := range s.checks {
		if !c.judgesOutput() || c.op == "" || c.rejects || c.script.hidden || !c.want.present || c.stream != "stdout" {
			continue
		}
		rank[c] = seen[c.script]
		seen[c.script]++
		if c.input == "" {
			plain = append(plain, c)
		} else {
			withInput = append(withInput, c)
		}
	}
	firstFew := func(checks []*check, most int) []*check {
		slices.SortStableFunc(checks, func(a, b *check) int { return rank[a] - rank[b] })
		return checks[:min(len(checks), most)]
	}
	return slices.Concat(firstFew(plain, maxSamples), firstFew(withInput, maxInputSamples))
}

// takeSamples leaves out the runs that went wrong in another way than by their output.
func (s *Suite) takeSamples(ctx context.Context, subject Subject) (samples, error) {
	checks := s.sampleChecks()
	taken := make(samples, len(checks))
	err := spread(len(checks), subject.Spare, func(i int) error {
		c := checks[i]
		got, err := (&trial{ctx: ctx, Subject: subject, check: c}).askStudent()
		if got.Fault == nil && c.exitFits(got) && (got.Exit == 0 || c.exit != "any") {
			taken[i] = sample{c, strings.ReplaceAll(c.cleaned(got).Output, "\r\n", "\n")}
		}
		return err
	})
	return slices.DeleteFunc(taken, func(one sample) bool { return one.check == nil }), err
}

// findSlips returns the slips of the given kinds without which the most samples are
// right. A slip has to explain two different results, so that a program which always
// prints the same has none, and a banner or closing line has to be in nearly every output.
func (all samples) findSlips(kinds []string) (best slips) {
	var banners, closings []string
	if slices.Contains(kinds, bannerSlip) {
		banners = all.candidates(bannersIn, func(output, text string) bool { return withoutBanner(output, text) != output })
	}
	if slices.Contains(kinds, closingSlip) {
		closings = all.candidates(closingsIn, func(output, text string) bool { return withoutClosing(output, text) != output })
	}
	shapes := []bool{false}
	if slices.Contains(kinds, shapeSlip) {
		shapes = append(shapes, true)
	}
	most := all.right(best)
	for _, shape := range shapes {
		for _, banner := range slices.Concat([]string{""}, banners) {
			for _, closing := range slices.Concat([]string{""}, closings) {
				s := slips{banner: banner, closing: closing, shape: shape}
				// Another shape is a habit only if hardly any output is right as it is.
				if n := all.right(s); n > most && n >= 2 && (!shape || best.shape || n > 2*most) {
					best, most = s, n
				}
			}
		}
	}
	if slices.Contains(kinds, promptSlip) {
		best = all.addPrompts(best)
	}
	return best
}

// right counts the different expected results that come out right without s.
func (all samples) right(s slips) int {
	results := map[string]bool{}
	for _, one := range all {
		if one.isRight(s) {
			results[one.want.text] = true
		}
	}
	return len(results)
}

func (one sample) isRight(s slips) bool {
	return s.relax(one.want).matches(s.remove(one.output, one.input != ""))
}

// candidates returns the texts that find proposes and that four in five outputs have, the shortest first.
func (all samples) candidates(find func(sample) []string, has func(output, text string) bool) []string {
	var found []string
	tried := map[string]bool{"": true}
	for _, one := range all {
		for _, text := range find(one) {
			if text = strings.TrimSpace(text); tried[text] || len(text) > maxSlip {
				continue
			}
			tried[text] = true
			if 5*all.count(func(other sample) bool { return has(other.output, text) }) >= 4*len(all) {
				found = append(found, text)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b string) int { return len(a) - len(b) })
	if extra := len(found) - maxCandidates; extra > 0 { // a long banner has many shorter beginnings
		found = slices.Delete(found, maxCandidates/2, maxCandidates/2+extra)
	}
	return found
}

func (all samples) count(holds func(sample) bool) (n int) {
	for _, one := range all {
		if holds(one) {
			n++
		}
	}
	return n
}

// bannersIn proposes each run of first lines, and what stands before the expected text.
func bannersIn(one sample) (texts []string) {
	for _, span := range one.cuts() {
		texts = append(texts, one.output[:span[0]])
	}
	return texts
}

// closingsIn proposes each run of last lines, and what stands after the expected text.
func closingsIn(one sample) (texts []string) {
	for _, span := range one.cuts() {
		texts = append(texts, one.output[span[1]:])
	}
	return texts
}

// cuts lists where the real output may start and end: at each line end, and where
// the expected text is found, with any white space in it.
func (one sample) cuts() (spans [][2]int) {
	if len(one.output) > len(one.want.text)+3*maxSlip {
		return nil
	}
	var offsets []int // of each byte of output that is not white space
	for i, c := range []byte(one.output) {
		if c == '\n' {
			spans = append(spans, [2]int{i, i})
		} else if !isBlank(c) {
			offsets = append(offsets, i)
		}
	}
	solid, want := withoutBlanks(one.output), withoutBlanks(one.want.text)
	for i := 0; want != "" && one.want.mode != "pattern" && i+len(want) <= len(solid); i++ {
		if strings.HasPrefix(solid[i:], want) {
			spans = append(spans, [2]int{offsets[i], offsets[i+len(want)-1] + 1})
		}
	}
	return spans
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }

// withoutBlanks works on bytes, so that its result can be mapped back to them.
func withoutBlanks(text string) string { return string(slices.DeleteFunc([]byte(text), isBlank)) }

// addPrompts adds up to three prompts, since each way of reading may have its own.
func (all samples) addPrompts(s slips) slips {
	reading := all.count(func(one sample) bool { return one.input != "" })
	right := func(s slips) int { return all.count(func(one sample) bool { return one.isRight(s) }) }
	for range 3 {
		best, most := s, right(s)+min(2, reading)-1
		for _, prompt := range all.promptCandidates(s) {
			with := s
			with.prompts = append(slices.Clip(s.prompts), prompt)
			if n := right(with); n > most {
				best, most = with, n
			}
		}
		if len(best.prompts) == len(s.prompts) {
			break
		}
		s = best
	}
	return s
}

// promptCandidates proposes, for each wrong output of a program with input, the texts
// whose repeats could make up what is too much. Digits alone are a wrong result, and
// so is a text that programs without input print too.
func (all samples) promptCandidates(s slips) (prompts []string) {
	for _, one := range all {
		if one.input == "" || !one.want.isLiteral() || one.isRight(s) {
			continue
		}
		for _, prompt := range repeats(s.remove(one.output, true), one.want.text) {
			elsewhere := all.count(func(other sample) bool {
				return other.input == "" && strings.Count(other.output, prompt) > strings.Count(other.want.text, prompt)
			})
			if strings.Trim(prompt, "0123456789-. \t\n") != "" && 4*elsewhere <= len(all) && !slices.Contains(prompts, prompt) {
				prompts = append(prompts, prompt)
			}
		}
	}
	return prompts
}

// repeats returns the texts at the first difference whose length divides the excess of
// output over want. Each comes with the white space after it, and without.
func repeats(output, want string) (texts []string) {
	const maxPrompt = 200
	want = withoutBlanks(want)
	excess := len(withoutBlanks(output)) - len(want)
	// The first prompt may begin like the expected text, so each earlier start is tried too.
	for start := 0; start < min(len(output), maxSlip) && excess > 0; start++ {
		if isBlank(output[start]) {
			continue
		}
		for end, length := start, 0; end < len(output) && length < min(excess, maxPrompt); end++ {
			if isBlank(output[end]) {
				continue
			}
			if length++; excess%length == 0 && strings.Count(output, output[start:end+1])*length >= excess {
				spaced := len(output) - len(strings.TrimLeft(output[end+1:], " \t\n"))
				texts = append(texts, output[start:spaced], output[start:end+1])
			}
		}
		if want == "" || output[start] != want[0] {
			break
		}
		want = want[1:]
	}
	return texts
}
