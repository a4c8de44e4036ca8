package harness_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/harness"
	"github.com/mousegrade/mousegrade/harness/report"
	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

func TestEachRoundOfAWatchEqualsAFreshGrade(t *testing.T) {
	testkit.Long(t)
	for name, tc := range map[string]struct {
		sample, file string
		edits        [][2]string
	}{
		"go": {fixture.Go, "lexer.go", [][2]string{
			{`"LITERAL"`, `"NUMBER"`},
			{`return "eof"`, `return eof`},
			{`return "", "", "this string is never closed"`, `for {}`},
			{`return text, "STRING", ""`, `panic("no strings")`},
			{"\n", "\n\n"},
		}},
		"scala": {fixture.Scala2, fixture.LexerFile, [][2]string{
			{"Token.LITERAL", "Token.STRING"},
			{`readWhile(c => c != '"')`, `{ System.setProperty("a", "b"); "" }`},
		}},
	} {
		t.Run(name, func(t *testing.T) {
			if tc.sample == fixture.Scala2 {
				fixture.NeedScala(t)
			}
			fixture.FreshCache(t)
			files := fixture.ReadTree(t, tc.sample)
			dir, original := lmstest.Write(t, files), string(files[tc.file])
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			round := 0
			err := harness.Watch(ctx, dir, harness.Options{}, func(got *report.Results, err error) {
				if want := grade(t, dir, harness.Options{NoCache: true}); err != nil || !reflect.DeepEqual(got, want) {
					t.Fatalf("round %d differs from a fresh grade, which loses %q: %v", round, fixture.Losses(want.Submissions[0]), err)
				}
				if round == len(tc.edits) {
					stop()
					return
				}
				edited := strings.Replace(original, tc.edits[round][0], tc.edits[round][1], 1)
				if err := os.WriteFile(filepath.Join(dir, tc.file), []byte(edited), 0o644); err != nil || edited == original {
					t.Fatalf("edit %d changed nothing: %v", round, err)
				}
				round++
			})
			if !errors.Is(err, context.Canceled) {
				t.Error(err)
			}
		})
	}
}
