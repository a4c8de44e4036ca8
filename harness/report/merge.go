package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// Load reads stored results: a results.json, or the folder that holds one.
func Load(path string) (*Results, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "results.json")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read results: %w", err)
	}
	reading := textfile.Guess(data) // PowerShell's > writes UTF-16, and an editor may save a legacy code page
	if !reading.Sure && reading.CodePage != textfile.Western && reading.CodePage != "" {
		return nil, fmt.Errorf("%s was saved again in a code page that is not clear, perhaps %s; use the original, or save it as UTF-8", path, reading.CodePage)
	}
	data = []byte(reading.Text)
	// The version comes first, as a newer format need not fit our types.
	var version struct {
		Format int `json:"format"`
	}
	switch err := json.Unmarshal(data, &version); {
	case err != nil:
		return nil, fmt.Errorf("%s is cut short, or is not a results file: %w", path, err)
	case version.Format < 1:
		return nil, fmt.Errorf(`%s has no "format" version, so it is not a results file of mousegrade`, path)
	case version.Format > Format:
		return nil, fmt.Errorf("%s has format %d, and this mousegrade reads format %d; use a newer mousegrade", path, version.Format, Format)
	}
	r := new(Results)
	if err := json.Unmarshal(data, r); err != nil {
		return nil, fmt.Errorf("%s is damaged: %w", path, err)
	}
	return r, nil
}

// Merge joins all the shards of one run, given in any order, into the results
// of an unsharded run. Its error names every shard that is missing or doubled.
func Merge(shards []*Results) (*Results, error) {
	if err := checkOneRun(shards); err != nil {
		return nil, err
	}
	shards = slices.SortedFunc(slices.Values(shards), func(a, b *Results) int { return a.Shard.Index - b.Shard.Index })
	if err := checkEachOnce(shards); err != nil {
		return nil, err
	}
	merged := *shards[0]
	merged.Shard, merged.Notes, merged.Submissions = nil, slices.Clone(merged.Notes), []Submission{}
	holder := map[string]int{}
	for _, r := range shards {
		for _, note := range r.Notes {
			if !slices.Contains(merged.Notes, note) {
				merged.Notes = append(merged.Notes, note)
			}
		}
		for _, s := range r.Submissions {
			if first, again := holder[s.Name]; again {
				return nil, fmt.Errorf("%q is in both shard %d and shard %d; grade them again", s.Name, first, r.Shard.Index)
			}
			holder[s.Name] = r.Shard.Index
		}
		merged.Submissions = append(merged.Submissions, r.Submissions...)
	}
	slices.SortFunc(merged.Submissions, func(a, b Submission) int { return strings.Compare(a.Name, b.Name) })
	return &merged, nil
}

func checkOneRun(shards []*Results) error {
	if len(shards) == 0 {
		return errors.New("there are no shards to merge")
	}
	// The run that most shards belong to is taken for the right one.
	votes := map[string]int{}
	var model *Results
	for i, r := range shards {
		if r.Shard == nil {
			return fmt.Errorf("input %d of %d is not a shard: it was graded without --shard, or is already merged", i+1, len(shards))
		}
		if r.Shard.Index < 1 || r.Shard.Index > r.Shard.Count {
			return fmt.Errorf("input %d of %d is damaged: it calls itself shard %d/%d", i+1, len(shards), r.Shard.Index, r.Shard.Count)
		}
		if votes[r.Shard.Run]++; model == nil || votes[r.Shard.Run] > votes[model.Shard.Run] {
			model = r
		}
	}
	var errs []error
	for _, r := range shards {
		if r.Shard.Run != model.Shard.Run || r.Shard.Count != model.Shard.Count ||
			!reflect.DeepEqual(r.Assignment, model.Assignment) || !reflect.DeepEqual(r.Roster, model.Roster) {
			errs = append(errs, fmt.Errorf("shard %d/%d is from another run than shard %d/%d; grade both with the same class, assignment and options",
				r.Shard.Index, r.Shard.Count, model.Shard.Index, model.Shard.Count))
		}
	}
	return errors.Join(errs...)
}

// checkEachOnce takes shards sorted by index.
func checkEachOnce(shards []*Results) error {
	var errs []error
	count, last := shards[0].Shard.Count, 0
	missingBefore := func(next int) {
		if next == last+2 {
			errs = append(errs, fmt.Errorf("shard %d/%d is missing", last+1, count))
		} else if next > last+2 {
			errs = append(errs, fmt.Errorf("shards %d/%d to %d/%d are missing", last+1, count, next-1, count))
		}
	}
	for _, r := range shards {
		if r.Shard.Index == last {
			errs = append(errs, fmt.Errorf("shard %d/%d is given more than once", last, count))
		}
		missingBefore(r.Shard.Index)
		last = r.Shard.Index
	}
	missingBefore(count + 1)
	return errors.Join(errs...)
}
