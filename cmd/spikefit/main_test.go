package main

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/spikefit/spikefit/cmd/internal/report"
	"github.com/spikefit/spikefit/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"spikefit": main})
}

// TestScripts runs testdata/script. Each script has its own cache, finds the
// module's testdata folder in $TESTDATA and a small random network in $SMALL,
// and can demand an exit code with "exits CODE spikefit ...". "next CODE" does so of
// the command that the last one suggested, and "oneobject PATTERN" demands that
// stdout is one JSON object with a version and a match. The condition [slow] holds in CI.
func TestScripts(t *testing.T) {
	testdata, small := testenv.Root(t, "testdata"), smallNetwork(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("SPIKEFIT_CACHE", filepath.Join(env.WorkDir, ".cache"))
			env.Setenv("TESTDATA", testdata)
			env.Setenv("SMALL", small)
			return nil
		},
		Condition: func(name string) (bool, error) { return name == "slow" && os.Getenv("CI") != "", nil },
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "next": next, "oneobject": oneObject},
	})
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE PROGRAM [ARG...]")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit code %d, want %d", got, want)
	}
}

var suggestion = regexp.MustCompile(`(?m)^ +(spikefit (?:.*\\\n)*.*)$`)

func next(ts *testscript.TestScript, negated bool, args []string) {
	command := suggestion.FindStringSubmatch(ts.ReadFile("stdout"))
	if command == nil {
		ts.Fatalf("no command was suggested")
	}
	exits(ts, negated, append(args, strings.Fields(strings.ReplaceAll(command[1], "\\\n", ""))...))
}

func oneObject(ts *testscript.TestScript, _ bool, args []string) {
	var object struct{ Version int }
	stdout := ts.ReadFile("stdout")
	if ts.Check(json.Unmarshal([]byte(stdout), &object)); object.Version != 1 || !regexp.MustCompile(args[0]).MatchString(stdout) {
		ts.Fatalf("want a version and %s", args[0])
	}
}

func TestEveryHelpHasAnExampleAndFits(t *testing.T) {
	names := []string{""}
	for _, cmd := range newRootCommand(&app{stdout: io.Discard, stderr: io.Discard}).Commands() {
		names = append(names, cmd.Name())
	}
	for _, name := range names {
		var help strings.Builder
		if code := run(strings.Fields(name+" --help"), &help, &help); code != exitOK {
			t.Errorf("%s --help exits with %d", name, code)
		}
		if !strings.Contains(help.String(), "Examples:") {
			t.Errorf("%s --help has no example", name)
		}
		for line := range strings.SplitSeq(help.String(), "\n") {
			if len([]rune(line)) > report.Width {
				t.Errorf("%s --help has a line over %d columns: %s", name, report.Width, line)
			}
		}
	}
}
