package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
)

// Every spikefit command in the README has to succeed, in order.
func TestREADMECommands(t *testing.T) {
	t.Parallel()
	script := commandsIn(t, "README.md")
	if !strings.HasPrefix(script, "exec spikefit compare") {
		t.Fatalf("the README does not start with the main job:\n%s", script)
	}
	runBesideExamples(t, script+"exists spikefit-out/compare/report.html\n")
}

func TestThePageOnOnesOwnNeuron(t *testing.T) {
	t.Parallel()
	page := string(simtest.Must(os.ReadFile(testenv.Root(t, "docs", "own-neuron.md"))))
	for _, name := range []string{"counter.yaml", "network.yaml"} {
		if !strings.Contains(page, string(simtest.Must(os.ReadFile(testenv.Root(t, "examples", "own-neuron", name))))) {
			t.Errorf("the page does not show examples/own-neuron/%s as it is", name)
		}
	}
	testenv.Tool(t, "iverilog")
	runBesideExamples(t, commandsIn(t, "docs", "own-neuron.md")+"stdout 'Verilog'\n")
}

// commandsIn returns the spikefit commands of a page's shell blocks, as a script.
func commandsIn(t *testing.T, path ...string) string {
	page := string(simtest.Must(os.ReadFile(testenv.Root(t, path...))))
	commands := regexp.MustCompile(`(?m)^(?:go run \./cmd/)?(spikefit [a-z]+(?: [^#\n]*)?)(?:#.*)?$`)
	var script strings.Builder
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(page, -1) {
		for _, command := range commands.FindAllStringSubmatch(block[1], -1) {
			script.WriteString("exec " + command[1] + "\n")
		}
	}
	return script.String()
}

func runBesideExamples(t *testing.T, script string) {
	file, examples := filepath.Join(t.TempDir(), "page.txtar"), testenv.Root(t, "examples")
	if err := os.WriteFile(file, []byte(script), 0o600); err != nil {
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
