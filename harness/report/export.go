package report

import (
	"fmt"
	"slices"

	"github.com/mousegrade/mousegrade/internal/course/hand"
	"github.com/mousegrade/mousegrade/internal/course/review"
	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

// An export is what goes back to the LMS.
type export struct {
	book    *sheet // nil if there is no import file
	name    string // of the import file
	data    []byte
	holds   []hold   // for each row
	notes   []string // on the file
	closing []string // on the rows that were held back
}

// newExport takes results that are not redacted. If it makes no import file, the
// notes say what to do, unless no LMS is involved.
func newExport(r *Results) *export {
	x := &export{holds: make([]hold, len(r.Submissions))}
	if r.Shard != nil {
		return x // merging makes it
	}
	book, err := newSheet(r)
	if err != nil {
		book, x.notes = nil, []string{"No import file was written: " + err.Error() + "."}
	}
	if common := findCommonFailure(r); common.holdsAll() {
		for i := range x.holds {
			x.holds[i] = hold{"most of the class failed in one way", review.CommonFailure}
		}
		x.closing = []string{fmt.Sprintf("Held back: all %s, since %s. No import file was written.", textfile.Counted(len(x.holds), "row"), common.headline())}
		return x
	}
	x.book, x.holds = book, holdBack(r, book)
	if book != nil {
		book.fill(r, x.holds)
		x.name, x.data = book.encode()
		x.notes = book.notes
	}
	x.closing = heldNotes(r, x.holds, x.name)
	return x
}

// extendHandSheets gives each point that a person has yet to give a cell on a sheet in dir.
func extendHandSheets(dir string, r *Results) (notes []string, err error) {
	var items []hand.Item
	var blanks []hand.Blank
	for _, s := range r.Submissions {
		blank := hand.Blank{Name: oneLine(s.Name), Student: oneLine(s.Student.Name), Group: oneLine(s.Group), Version: s.Version}
		for _, it := range s.Items {
			if column := (hand.Item{ID: it.ID, Max: pointsText(it.Max)}); it.ByHand && !slices.Contains(items, column) {
				items = append(items, column)
			}
			if it.Pending {
				blank.Items = append(blank.Items, it.ID)
			}
		}
		if blank.Items != nil {
			blanks = append(blanks, blank)
		}
	}
	if len(blanks) == 0 || r.Shard != nil {
		return nil, nil
	}
	name, err := hand.Extend(dir, items, blanks)
	if name == "" {
		return nil, err
	}
	return []string{"Fill in " + name + " with the points given by hand, and grade again with the same --out."}, nil
}
