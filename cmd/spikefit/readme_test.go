package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/spikefit/spikefit/internal/simtest"
	"github.com/spikefit/spikefit/internal/testenv"
)

// Every spikefit command in the README has to succeed, in order.
func TestREADMECommands(t *testing.T) {
	t.Parallel()
	readme := string(simtest.Must(os.ReadFile(testenv.Root(t, "README.md"))))
	commands := regexp.MustCompile(`(?m)^(?:go run \./cmd/)?(spikefit [a-z]+(?: [^#\n]*)?)(?:#.*)?$`)
	var script strings.Builder
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(readme, -1) {
		for _, command := range commands.FindAllStringSubmatch(block[1], -1) {
			script.WriteString("exec " + command[1] + "\n")
		}
	}
	if !strings.HasPrefix(script.String(), "exec spikefit compare") {
		t.Fatalf("the README does not start with the main job:\n%s", &script)
	}
	file, examples := filepath.Join(t.TempDir(), "readme.txtar"), testenv.Root(t, "examples")
	if err := os.WriteFile(file, []byte(script.String()+"exists spikefit-out/compare/report.html\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Files: []string{file}, Setup: func(env *testscript.Env) error {
		env.Setenv("SPIKEFIT_CACHE", filepath.Join(env.WorkDir, ".cache"))
		return os.CopyFS(filepath.Join(env.WorkDir, "examples"), os.DirFS(examples))
	}})
}

func TestLinksInTheManualLeadSomewhere(t *testing.T) {
	pages := append(simtest.Must(filepath.Glob(testenv.Root(t, "docs", "*.md"))), testenv.Root(t, "README.md"))
	for _, page := range pages {
		for _, link := range regexp.MustCompile(`\]\(([\w./-]+)(?:#[\w-]*)?\)`).FindAllSubmatch(simtest.Must(os.ReadFile(page)), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(page), string(link[1]))); err != nil {
				t.Errorf("%s links to %s, which is missing", filepath.Base(page), link[1])
			}
		}
	}
}
