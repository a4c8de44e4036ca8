package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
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
	Flag
}

type classRow struct {
	studentLink
	Status                     Status
	Score, Computed, Penalties string
	Search                     string
	Flags                      int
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
	links := make([]studentLink, len(stems))
	var errs []reviewEntry
	for i := range r.Submissions {
		s := &r.Submissions[i]
		links[i] = studentLink{s.Name, pagePath(stems[i])}
		v.Rows = append(v.Rows, newClassRow(r.Assignment, s, links[i]))
		if s.Status == Error {
			errs = append(errs, reviewEntry{links[i], Flag{"not graded", pageText(s.Error)}})
		}
		for _, flag := range s.flagsBesideError() {
			v.Review = append(v.Review, reviewEntry{links[i], flag})
		}
	}
	v.Review = append(errs, v.Review...)
	v.addGroups(failureGroups(r, links))
	return pages().ExecuteTemplate(w, "class.html", v)
}

func newClassRow(a Assignment, s *Submission, link studentLink) classRow {
	row := classRow{studentLink: link, Status: s.Status, Flags: len(s.Review)}
	words := []string{s.Name, string(s.Status), s.Student.Name, s.Student.ID, s.Student.Login, s.Student.Email}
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
		if it, ok := s.item(id); ok && s.Status != Missing {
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
