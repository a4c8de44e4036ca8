package main

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/mousegrade/mousegrade/internal/testkit"
	"github.com/mousegrade/mousegrade/internal/testkit/fixture"
	"github.com/mousegrade/mousegrade/internal/testkit/lmstest"
)

// sbatch runs a job at once, with Slurm's variables. The task $LOST never starts.
const sbatch = `echo "$@" >>"$0.log"
count=1 id=42
while case $1 in --array=1-*) count=${1#*1-} id=41 ;; --output=*) log=${1#*=} ;; --*) ;; *) false ;; esac; do shift; done
for task in $(seq "$count"); do
	[ "$id$task" = "41$LOST" ] || SLURM_ARRAY_JOB_ID=$id SLURM_ARRAY_TASK_ID=$task SLURM_CPUS_PER_TASK=1 "$@" >"$log" 2>&1
done
echo "$id;cluster"`

func TestSlurmScript(t *testing.T) {
	testkit.Long(t)
	im := newImage(t)
	im.program(t, "sbatch", sbatch)
	self, err := os.Executable()
	check(t, err)
	im.env = append(im.env, "MOUSEGRADE="+self)
	class := lmstest.Files{"broken.zip": []byte("PK")}
	for i := range 5 {
		maps.Copy(class, lmstest.Under(fmt.Sprintf("student%d/", i), goLexer(t, "Dee", "Dee"+strings.Repeat("e", i))))
	}
	script, args := filepath.Join(fixture.Repository, "scripts", "slurm"), []string{smallAssignment(t), lmstest.Write(t, class), "--no-sandbox"}

	wantTexts(t, succeed(t, im.command(t, script, append([]string{"3", "the results"}, args...)...)), "Job 41 grades 3 shards, and job 42")
	wantTexts(t, im.read(t, "bin/sbatch.log"), "--dependency=afterany:41 ")
	mousegrade(t, append(args, "--out", im.path("one run"))...).want(t, exitGrader)
	for _, name := range []string{"/grades.csv", "/results.json", "/index.html"} {
		if im.read(t, "the results"+name) != im.read(t, "one run"+name) {
			t.Errorf("%s differs from that of one run", name)
		}
	}

	succeed(t, im.command(t, "env", append([]string{"LOST=2", script, "3", "partial"}, args...)...))
	wantTexts(t, im.read(t, "partial.shards/41-merge.log"), "missing", "2")
	if _, err := os.Stat(im.path("partial")); err == nil {
		t.Error("reports were written without a shard")
	}

	for want, args := range map[string][]string{"the call is": {"0", "out", "class"}, "--out=x cannot": {"2", "out", "class", "--out=x"}} {
		if out, err := im.command(t, script, args...).CombinedOutput(); err == nil || !strings.Contains(string(out), want) {
			t.Errorf("%v: %v, %s", args, err, out)
		}
	}
}
