package jvm

import (
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/mousegrade/mousegrade/harness/sandbox"
	"github.com/mousegrade/mousegrade/internal/run/adapter"
	"github.com/mousegrade/mousegrade/internal/testkit"
)

const untouched = "as built false false null 0.5\n" // what the trick "probe" prints in a new JVM

// agree runs each case twice in a warm JVM, and wants what a new JVM gives.
func (r *rig) agree(cases ...Case) {
	r.t.Helper()
	for _, c := range cases {
		want := r.cold(c)
		for range 2 {
			if got, err := r.warm(c); err != nil || !reflect.DeepEqual(got, want) {
				r.t.Errorf("%q: warm gave %+v (%v)\nand a new JVM %+v", c.Command("").Args[9:], got, err, want)
			}
		}
	}
}

func (r *rig) wantFresh(after string) {
	r.t.Helper()
	if got, err := r.warm(r.trick("probe")); got.Stdout != untouched {
		r.t.Errorf("after %s, the next case gave %+v (%v)", after, got, err)
	}
}

func TestWarmAgreesWithANewJVM(t *testing.T) {
	r := newRig(t)
	for _, name := range strings.Fields("statics streams exit uncaught write") {
		r.agree(r.trick(name))
	}
	r.wantFresh("all")
	if _, err := r.warm(r.trick("property")); err == nil {
		t.Error("a case set a property of the warm JVM")
	}
	r.wantFresh("property")
	if r.starts != 1 {
		t.Errorf("it took %d JVMs", r.starts)
	}
}

func TestTrickyProgramsAgreeWithANewJVM(t *testing.T) {
	testkit.Long(t)
	r := newRig(t)
	for _, name := range strings.Fields(`arguments shapes closed redirected buffered negative halt trace lambda null assert
		deep late thrown quit lookup read missing probe heavy`) {
		r.agree(r.trick(name))
		r.wantFresh(name)
	}
	if r.starts != 1 {
		t.Errorf("it took %d JVMs", r.starts)
	}
	r.agree(
		r.command("-ea course/Tricks assert"),
		r.command("-jar lib/tricks.jar arguments -cp x"),
		r.command("-Dmark=given -cp absent:lib/* course.Tricks probe"),
	)
}

func TestDoubtfulProgramsAreGivenUp(t *testing.T) {
	testkit.Long(t)
	r := newRig(t)
	for name, want := range map[string]string{
		"pending":     "left output in a buffer",
		"descriptor":  "uses java/io/FileDescriptor.out",
		"device":      "cannot be loaded warm: course.Tricks$Device",
		"flood":       "printed more than 65536 bytes",
		"reference":   "uses java/lang/System.exit",
		"hook":        "uses java/lang/Runtime.addShutdownHook",
		"cast":        `printed "mousegrade.C"`,
		"initializer": "met with java.lang.ExceptionInInitializerError",
		"overflow":    "met with java.lang.StackOverflowError",
		"memory":      "met with java.lang.OutOfMemoryError",
		"daemon":      "left a thread running",
		"numbered":    `printed "Thread-`,
		"inherited":   "uses course/Tricks$Named.getName",
		"pool":        "uses java/util/stream/IntStream.parallel",
		"locale":      "uses java/util/Locale.setDefault",
		"reflection":  "uses java/lang/Class.getMethod",
		"intern":      "uses java/lang/String.intern",
		"finalizer":   "cannot be loaded warm: course.Tricks$Finalized",
		"order":       "identity hash",
		"view":        "identity hash",
		"hash":        "identity hash",
		"identity":    `printed "@`,
		"overwrite":   "changed a built file",
	} {
		if got, err := r.warm(r.trick(name)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %.200q (%v), want it given up with %q", name, got.Stdout, err, want)
		}
		r.wantFresh(name)
	}
	replacing := r.trick("probe")
	replacing.Files = map[string]string{"built.txt": "the case's own"}
	// A new JVM would not find this file, since none that was handed in counts as the program's output.
	readingBack := r.trick("probe")
	readingBack.Collect = []string{"built.txt"}
	for _, c := range []Case{r.command("Absent"), r.command("course.Tricks$Point"), r.command("-jar built.txt"), replacing, readingBack} {
		if got, err := r.warm(c); err == nil {
			t.Errorf("%q ran warm: %+v", c.Command("").Args, got)
		}
	}
}

func TestStepsAreCountedOnlyWhereTheRubricSetsThem(t *testing.T) {
	testkit.Long(t)
	r := newRig(t)
	with := func(name string, limits adapter.Limits) Case {
		c := r.trick(name)
		c.Limits = limits.WithDefaults()
		return c
	}
	if got, err := r.warm(with("heavy", adapter.Limits{Steps: 1000})); err != nil || got.Fault != nil {
		t.Errorf("5,000,000 steps under a limit that is for Scala and Go gave %+v (%v)", got, err)
	}
	if _, err := r.warm(with("loop", adapter.Limits{CPU: 500 * time.Millisecond})); !errors.Is(err, errLost) {
		t.Errorf("a loop with no limit on its steps gave %v, want it left to a new JVM", err)
	}
	r.starts = 0
	for name, output := range map[string]string{"loop": "so far", "heavy": ""} {
		got, err := r.warm(with(name, adapter.Limits{JavaSteps: 4_990_000}))
		if err != nil || got.Fault == nil || got.Fault.Message != "did not finish in 4990000 steps" || got.Stdout != output {
			t.Errorf("%s gave %+v (%v)", name, got, err)
		}
	}
	for _, name := range strings.Fields("heavy shapes null uncaught") {
		r.agree(with(name, adapter.Limits{JavaSteps: 5_010_000}))
	}
	if r.starts != 1 {
		t.Errorf("it took %d JVMs", r.starts)
	}
}

func TestAbandonedThreadsDoNotPileUp(t *testing.T) {
	testkit.Long(t)
	r := newRig(t)
	for range 130 {
		if got, err := r.warm(r.trick("exit")); err != nil || got.Code != 65 {
			t.Fatalf("got %+v (%v)", got, err)
		}
	}
	if r.starts != 2 {
		t.Errorf("it took %d JVMs, want 2", r.starts)
	}
}

func TestAHostStopsTryingWhenWarmRunsDoNotPay(t *testing.T) {
	r := newRig(t)
	tries := 0
	h := NewHost(func() (string, func(), error) {
		tries++
		return "", nil, errors.New("no room")
	})
	for range 10 {
		if _, ok := h.Run(t.Context(), r.trick("probe")); ok {
			t.Fatal("it ran without a folder")
		}
	}
	if tries != 2 {
		t.Errorf("it tried %d times, want 2", tries)
	}
}

func TestParseLaunch(t *testing.T) {
	for words, want := range map[string]*launch{
		"Main a.txt":                      {classPath: ".", main: "Main", arguments: []string{"a.txt"}},
		"Main":                            {classPath: ".", main: "Main", arguments: []string{}},
		"-Xss8m -Dx=1 -cp a:b p/Main -ea": {options: []string{"-Xss8m", "-Dx=1"}, classPath: "a:b", main: "p.Main", arguments: []string{"-ea"}},
		"-cp a -jar x.jar -cp /work/f":    {classPath: "x.jar", jar: "x.jar", arguments: []string{"-cp", "/work/f"}},

		"": nil, "-version": nil, "-jar": nil, "-cp a": nil, "Main.java": nil, "@options Main": nil, "-javaagent:a.jar Main": nil,
		"-Djava.security.manager Main": nil, "-m a/Main": nil, "Main é": nil, "Main *.txt": nil, "Main /dev/stdin": nil,
	} {
		got, err := parseLaunch(sandbox.Command{Dir: "/work", Args: strings.Fields(words)})
		if (err != nil) != (want == nil) || want != nil && !reflect.DeepEqual(got, *want) {
			t.Errorf("%q gave %+v (%v), want %+v", words, got, err, want)
		}
	}
	if got, err := parseLaunch(sandbox.Command{Args: []string{"Main"}, Env: []string{"CLASSPATH=lib"}}); err != nil || got.classPath != "lib" {
		t.Errorf("CLASSPATH gave %+v (%v)", got, err)
	}
	if _, err := parseLaunch(sandbox.Command{Args: []string{"Main"}, Env: []string{"JAVA_TOOL_OPTIONS=-ea"}}); err == nil {
		t.Error("options in the environment were accepted")
	}
	for name, plain := range map[string]bool{"a/b.txt": true, "Main.CLASS": false, "a.jar": false, "../a": false, "é": false} {
		if err := checkFiles([]string{name}); (err == nil) != plain {
			t.Errorf("the file %s gave %v", name, err)
		}
	}
}
