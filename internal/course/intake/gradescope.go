package intake

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"gopkg.in/yaml.v3"

	"github.com/mousegrade/mousegrade/internal/files/pattern"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

const (
	gradescopeMetadata = "submission_metadata.yml"
	maxMetadata        = 1 << 30 // it holds every earlier autograder result too
)

var (
	gradescopeFolder = pattern.Lazy(`^submission_\d+$`)
	gradescopeKey    = pattern.Lazy(`^["']?(submission_\d+)["']?:`)
	gradescopeTime   = pattern.Lazy(`(\d{4}-\d\d-\d\d)[ T](\d\d:\d\d:\d\d(?:\.\d+)?) ?(Z|[+-]\d\d:\d\d)`)
)

func (s *search) gradescope(kids []*node, dir string) []*handIn {
	at := slices.IndexFunc(kids, func(n *node) bool { return n.name == gradescopeMetadata && n.kind == regular })
	if at < 0 {
		return nil
	}
	records, err := readMetadata(kids[at])
	var all []*handIn
	var rest []*node
	for i, n := range kids {
		if n.kind == folder && gradescopeFolder().MatchString(n.name) {
			h := records[n.name].handIn(n.name, dir)
			h.addFolder(n)
			all = append(all, h)
			delete(records, n.name)
		} else if i != at {
			rest = append(rest, n)
		}
	}
	if len(all) == 0 {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(records)) {
		h := records[name].handIn(name, dir)
		h.Problem = name + " is listed in " + gradescopeMetadata + ", but its folder is not in the download."
		all = append(all, h)
	}
	if err != nil {
		s.Notes = append(s.Notes, cannotRead(dir+gradescopeMetadata, err))
	}
	s.LMS = "gradescope"
	return append(latestOnly(all), s.additions(rest, dir)...)
}

// latestOnly keeps the newest of the submissions that have the same submitters.
func latestOnly(all []*handIn) (kept []*handIn) {
	slices.SortStableFunc(all, func(a, b *handIn) int { return b.Submitted.Compare(a.Submitted) })
	latest := map[string]*handIn{}
	for _, h := range all {
		var ids []string
		for _, s := range h.Students {
			ids = append(ids, strings.Join([]string{s.Name, s.ID, cmp.Or(s.Email, s.ID, h.tag)}, "\n"))
		}
		slices.Sort(ids)
		key := strings.Join(ids, "\n")
		if newer := latest[key]; newer != nil && key != "" {
			newer.Earlier = true
			newer.Notes = append(newer.Notes, listed("The latest attempt was graded. Earlier: ", []string{h.Origin})...)
			continue
		}
		latest[key] = h
		kept = append(kept, h)
	}
	return kept
}

// A record holds the lines of one submission's metadata that matter.
type record struct{ submitters, created []byte }

// readMetadata picks lines instead of parsing the whole file: a bare "..." line
// or one broken entry would otherwise lose every student after it.
func readMetadata(n *node) (map[string]*record, error) {
	records := map[string]*record{}
	if n.size > maxMetadata {
		return records, errors.New("it is larger than the limit of 1 GiB")
	}
	f, err := n.open()
	if err != nil {
		return records, cause(err)
	}
	defer f.Close()
	var r io.Reader = f
	if n.size <= maxFile { // small enough to have been saved again by an editor
		data, err := io.ReadAll(f)
		if err != nil {
			return records, damaged(err)
		}
		r = strings.NewReader(textfile.Decode(data))
	}
	lines := bufio.NewScanner(r)
	lines.Buffer(nil, maxText)
	current, into := &record{}, (*[]byte)(nil)
	for lines.Scan() {
		line := lines.Bytes()
		switch {
		case len(line) == 0:
		case line[0] != ' ':
			if into = nil; gradescopeKey().Match(line) {
				current = &record{}
				records[string(gradescopeKey().FindSubmatch(line)[1])] = current
			}
		case bytes.HasPrefix(line, []byte("  :submitters:")):
			into = &current.submitters
		case bytes.HasPrefix(line, []byte("  :created_at:")):
			into = &current.created
		case bytes.HasPrefix(line, []byte("  :")):
			into = nil
		}
		if into != nil && len(*into) < 64<<10 {
			*into = append(append(*into, line...), '\n')
		}
	}
	return records, lines.Err()
}

func (rec *record) handIn(name, dir string) *handIn {
	h := &handIn{Submission: Submission{Name: name, Origin: dir + name}, tag: strings.TrimPrefix(name, "submission_")}
	if rec == nil {
		rec = &record{}
	}
	var doc struct {
		Submitters []struct {
			Name  string `yaml:":name"`
			ID    string `yaml:":sid"`
			Email string `yaml:":email"`
		} `yaml:":submitters"`
	}
	if err := yaml.Unmarshal(rec.submitters, &doc); err != nil || len(doc.Submitters) == 0 {
		h.Review = append(h.Review, gradescopeMetadata+" does not say who handed in "+name+".")
	}
	for _, s := range doc.Submitters {
		h.Students = append(h.Students, Student{Name: cleanName(s.Name), ID: cleanName(s.ID), Email: cleanName(s.Email)})
	}
	if len(h.Students) > 0 {
		// A resubmission gets a new folder, so the student's own id is the stable one.
		h.Name, h.tag = cmp.Or(personName(h.Students[0].Name), name), cmp.Or(h.Students[0].ID, h.tag)
	}
	if m := gradescopeTime().FindStringSubmatch(string(rec.created)); m != nil {
		at, _ := time.Parse(time.RFC3339Nano, m[1]+"T"+m[2]+m[3]) // an impossible date stays unknown
		h.Submitted = at.UTC()
	}
	return h
}
