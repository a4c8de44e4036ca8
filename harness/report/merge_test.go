package report

import (
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/files/textfile"
)

func shardOf(whole *Results, index, count int, run string) *Results {
	r := *whole
	r.Shard, r.Submissions = &Shard{Index: index, Count: count, Run: run}, nil
	for i, s := range whole.Submissions {
		if count-i%count == index {
			r.Submissions = append(r.Submissions, s)
		}
	}
	return &r
}

func storedAs(t *testing.T, text []byte) (dir string) {
	t.Helper()
	dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "results.json"), text, 0o600); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestMergeOfStoredShardsEqualsOneRun(t *testing.T) {
	whole := bookOf(t, "canvas", "canvas.csv")
	whole.Format, whole.Notes = Format, []string{"b", "a"}
	var shards []*Results
	for _, index := range []int{3, 1, 4, 2} { // one of them is empty
		data, err := json.Marshal(shardOf(whole, index, 4, "run"))
		if err != nil {
			t.Fatal(err)
		}
		r, err := Load(storedAs(t, data))
		if err != nil {
			t.Fatal(err)
		}
		shards = append(shards, r)
	}
	if got, err := Merge(shards); err != nil || !reflect.DeepEqual(got, whole) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, whole)
	}
}

func TestMergeNamesWhatIsWrong(t *testing.T) {
	whole := bookOf(t, "", "")
	shard := func(index, count int) *Results { return shardOf(whole, index, count, "run") }
	overlapping := shard(2, 2)
	overlapping.Submissions = whole.Submissions
	for want, shards := range map[string][]*Results{
		"there are no shards": nil,
		"shard 1/6 is missing\nshard 2/6 is given more than once\nshards 4/6 to 6/6 are missing": {shard(2, 6), shard(3, 6), shard(2, 6)},
		"shard 1/3 is from another run":  {shardOf(whole, 1, 3, "older"), shard(2, 3), shard(3, 3)},
		"shard 2/3 is from another run":  {shard(1, 2), shard(2, 3)},
		"input 2 of 2 is not a shard":    {shard(1, 2), whole},
		"it calls itself shard 3/2":      {shard(3, 2)},
		"is in both shard 1 and shard 2": {shard(1, 2), overlapping},
	} {
		if _, err := Merge(shards); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestLoadRefusesOtherFiles(t *testing.T) {
	for text, want := range map[string]string{
		`{"format": 2, "submissions": {}}`: "use a newer mousegrade",
		`{"submissions": []}`:              `has no "format"`,
		`{"format": 1, "submis`:            "is cut short",
		`{"format": 1, "submissions": 3}`:  "is damaged",
	} {
		if _, err := Load(storedAs(t, []byte(text))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

func TestLoadInALegacyCodePage(t *testing.T) {
	for name, want := range map[string]string{"Лиса Примерова, Ёжик Туманов": "", "Яя": "code page that is not clear"} {
		data, err := textfile.Encode(`{"format": 1, "submissions": [{"name": "`+name+`"}]}`, "cp1251")
		path := filepath.Join(t.TempDir(), "results.json")
		if err := errors.Join(err, os.WriteFile(path, data, 0o600)); err != nil {
			t.Fatal(err)
		}
		if r, err := Load(path); err == nil && (want != "" || r.Submissions[0].Name != name) || err != nil && (want == "" || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %+v, %v", name, r, err)
		}
	}
}
