package report

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"
)

func TestRunsWithOneFolderTakeTurns(t *testing.T) {
	for _, mine := range [][]string{nil, {"notes/week1.txt"}} { // with a subfolder, the folder is not exchanged
		dir := filepath.Join(t.TempDir(), "out")
		putFiles(t, dir, mine...)
		var runs errgroup.Group
		for i := range 8 {
			runs.Go(func() (err error) {
				for range 3 {
					if err = CheckDir(dir); err == nil {
						_, err = Save(dir, classOf(ungraded(fmt.Sprint("run", i))))
					}
					if err != nil {
						break
					}
				}
				return err
			})
		}
		if err := runs.Wait(); err != nil {
			t.Fatal(err)
		}
		last, _, _ := strings.Cut(strings.Split(filesIn(t, dir)[gradesFile], "\n")[1], ",")
		mustList(t, dir, append(mine, pagePath(last))...)
	}
}
