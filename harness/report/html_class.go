package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
)

const histogramBars = 10

type classView struct {
	Assignment
	Heading      string
	Counts       []string
	Median, Mean string
	Notes        []string
	Histogram    []histogramBar
	Common       *commonView
	Held         []heldView
	HeldCount    int
	Review       []reviewEntry
	Groups       []*failureGroup
	RareGroups   []*failureGroup
	UnshownCount int // of groups
	Rows         []classRow
	ItemMeans    []string // in per cent
}

type studentLink struct{ Name, Page string }

type histogramBar struct {
	Label         string
	Count, Height int // Height in per cent
}

type reviewEntry struct {
	studentLink
	Detail string
	Held   bool
}

type commonView struct{ Headline, Message, Advice string }

// A heldView is the students who are held back for one reason.
type heldView struct {
	Why      string
	Students []studentLink
}

func (v *classView) addHeld(why string, student studentLink) {
	at := slices.IndexFunc(v.Held, func(h heldView) bool { return h.Why == why })
	if at < 0 {
		at, v.Held = len(v.Held), append(v.Held, heldView{Why: why})
	}
	v.Held[at].Students = append(v.Held[at].Students, student)
	v.HeldCount++
}

type classRow struct {
	studentLink
	Status                     Status
	Score, Computed, Penalties string
	Search                     string
	Flags                      int
	Held                       bool
	Parts                      []string
	Heat                       []heatCell
}

// A heatCell's Kind is its class in the page: full, part, none or blank.
type heatCell struct{ Kind, Score string }

// writeClassPage writes the instructor's page, which shows hidden cases too.
func writeClassPage(w io.Writer, r *Results, stems []string) error {
	bare := *r
	bare.Submissions = append([]Submission(nil), r.Submissions...)
	r = forPage(withoutFiles(&bare))
	scores := handedInScores(r)
	v := classView{
		Assignment: r.Assignment, Heading: r.Assignment.heading(), Counts: statusCounts(r), Notes: r.Notes,
		ItemMeans: itemMeans(r),
	}
	if len(scores) > 0 {
		v.Median, v.Mean = pointsText(medianOf(scores)), pointsText(meanOf(scores))
		v.Histogram = histogram(scores, r.Assignment.Max)
	}
	common := findCommonFailure(r)
	if common != nil {
		v.Common = &commonView{common.headline(), strings.Join(excerpt(common.message, 12), "\n"), common.advice()}
	}
	links := make([]studentLink, len(stems))
	var errs []reviewEntry
	for i := range r.Submissions {
		s := &r.Submissions[i]
		links[i] = studentLink{s.Name, pagePath(stems[i])}
		v.Rows = append(v.Rows, newClassRow(r.Assignment, s, links[i]))
		if s.Status == Error {
			errs = append(errs, reviewEntry{links[i], "Not graded: " + pageText(s.Error), s.Held != ""})
		}
		if s.Held != "" && !common.holdsAll() {
			v.addHeld(s.Held, links[i])
		}
		for _, flag := range s.flagsBesideError() {
			v.Review = append(v.Review, reviewEntry{links[i], flag.Detail, s.Held != "" && s.scored() && s.isInDoubt(flag.Kind) && !r.releases(s, flag.Kind)})
		}
	}
	v.Review = append(errs, v.Review...)
	v.addGroups(failureGroups(r, links))
	return pages().ExecuteTemplate(w, "class.html", v)
}

func newClassRow(a Assignment, s *Submission, link studentLink) classRow {
	row := classRow{studentLink: link, Status: s.Status, Flags: len(s.Review), Held: s.Held != ""}
	words := []string{s.Name, string(s.Status), s.Student.Name, s.Student.ID, s.Student.Login, s.Student.Email, s.Group}
	if row.Held {
		words = append(words, "held back")
	}
	if s.scored() {
		row.Score, row.Computed = pointsText(*s.Score), pointsText(s.computed())
	}
	if len(s.Penalties) > 0 {
		row.Penalties = pointsText(-s.penaltyPoints())
	}
	for _, penalty := range s.Penalties {
		words = append(words, penalty.ID)
	}
	for _, name := range a.Parts {
		score := ""
		if part, ok := s.part(name); ok {
			score = pointsText(part.Score)
		}
		row.Parts = append(row.Parts, score)
	}
	for _, id := range a.Items {
		heat := heatCell{Kind: "blank"}
		if it, ok := s.item(id); ok && s.Status != Missing && !it.Pending {
			heat = newHeatCell(it)
			if it.lost() {
				words = append(words, id)
			}
		}
		row.Heat = append(row.Heat, heat)
	}
	row.Search = strings.Join(words, " ")
	return row
}

func newHeatCell(it Item) heatCell {
	switch {
	case it.Max == 0 && len(it.Failures) > 0:
		return heatCell{Kind: "none"}
	case !it.lost():
		return heatCell{Kind: "full"}
	case it.Score > 0:
		return heatCell{"part", outOf(it.Score, it.Max)}
	}
	return heatCell{"none", outOf(it.Score, it.Max)}
}

// itemMeans gives the share of each item's points that the class earned.
func itemMeans(r *Results) []string {
	earned, possible := map[string]int64{}, map[string]int64{}
	for i := range r.Submissions {
		for _, it := range r.Submissions[i].gradedItems() {
			if it.Pending {
				continue
			}
			earned[it.ID] += hundredths(it.Score)
			possible[it.ID] += hundredths(it.Max)
		}
	}
	means := make([]string, len(r.Assignment.Items))
	for i, id := range r.Assignment.Items {
		if possible[id] > 0 {
			means[i] = fmt.Sprint(100 * earned[id] / possible[id])
		}
	}
	return means
}

func meanOf(scores []float64) float64 {
	sum := 0.0
	for _, score := range scores {
		sum += score
	}
	return sum / float64(len(scores))
}

// histogram has a bar for each tenth of the points, and one for full marks or more.
func histogram(scores []float64, most float64) []histogramBar {
	bars := make([]histogramBar, histogramBars+1)
	tallest := 0
	for _, score := range scores {
		i := min(histogramBars, max(0, hundredths(score)*histogramBars/cmp.Or(hundredths(most), 1)))
		bars[i].Count++
		tallest = max(tallest, bars[i].Count)
	}
	for i := range bars {
		bars[i].Label = pointsText(most*float64(i)/histogramBars) + "+"
		bars[i].Height = int(math.Ceil(100 * float64(bars[i].Count) / float64(tallest)))
	}
	if last := &bars[histogramBars]; scores[len(scores)-1] <= most {
		last.Label = pointsText(most)
	}
	return bars
}
