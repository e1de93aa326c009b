//go:build unix

package main

import (
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"
)

func partials(out string) []string {
	names, _ := filepath.Glob(filepath.Join(out, ".spikefit-partial-*"))
	return names
}

// signalWhen starts cmd, and sends it signals as soon as ready says so. It returns the exit code.
func signalWhen(t *testing.T, cmd *exec.Cmd, ready func() bool, signals ...syscall.Signal) int {
	t.Helper()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ended := make(chan struct{}, 1)
	go func() {
		_ = cmd.Wait() // the exit code tells
		ended <- struct{}{}
	}()
	for len(ended) == 0 && !ready() {
		time.Sleep(50 * time.Microsecond)
	}
	for _, s := range signals {
		_ = cmd.Process.Signal(s) // it may have ended
	}
	<-ended
	return cmd.ProcessState.ExitCode()
}

func TestAKilledExportWithAManifestIsWhole(t *testing.T) {
	out := filepath.Join(t.TempDir(), "design")
	export := func(seed string) *exec.Cmd {
		return exec.Command("spikefit", "export", smallNetwork(t), "--set", "core.neurons=4", "--duration", "1ms", "--seed", seed, "--out", out)
	}
	manifest := func() string {
		data, _ := os.ReadFile(filepath.Join(out, "manifest.json"))
		return string(data)
	}
	for _, seed := range []string{"1", "2"} { // into a new folder, and over that export
		before := manifest()
		signalWhen(t, export(seed), func() bool { now := manifest(); return now != "" && now != before }, syscall.SIGKILL)
		if output, err := exec.Command("spikefit", "verify", out).CombinedOutput(); err != nil {
			t.Errorf("seed %s: %v\n%s", seed, err, output)
		}
	}
	signalWhen(t, export("3"), func() bool { return len(partials(out)) > 2 }, syscall.SIGKILL)
	if output, err := export("3").CombinedOutput(); err != nil || len(partials(out)) > 0 {
		t.Errorf("error %v, and left %q\n%s", err, partials(out), output)
	}
}

func TestAClosedTerminalIsAnInterruption(t *testing.T) {
	// If the tests run under nohup, this keeps the commands from inheriting that.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGHUP)
	defer signal.Reset(syscall.SIGHUP)
	for _, c := range []struct {
		name, prelude, duration string
		want                    int
	}{
		{"plain", "", "600s", exitInterrupted},
		{"under nohup", "trap '' HUP;", "10s", exitOK},
	} {
		out := filepath.Join(t.TempDir(), "out")
		cmd := exec.Command("sh", "-c", c.prelude+`exec spikefit run "$@"`, "sh", smallNetwork(t), "--duration", c.duration, "--out", out)
		code := signalWhen(t, cmd, func() bool { return len(partials(out)) > 0 }, syscall.SIGHUP, syscall.SIGHUP)
		if code != c.want || len(partials(out)) > 0 {
			t.Errorf("%s: exit code %d, want %d; left %q", c.name, code, c.want, partials(out))
		}
	}
}

func TestSweepsStartTogetherOnANewFolder(t *testing.T) {
	const voltages = "16"
	short := []string{"--duration", "100ms", "--threads", "1"}
	alone, out := t.TempDir(), filepath.Join(t.TempDir(), "new", "out")
	_, want := finish(t, sweepCommand(t, alone, voltages, short...), alone)
	var g errgroup.Group
	for range 4 {
		var output strings.Builder
		cmd := sweepCommand(t, out, voltages, short...)
		cmd.Stderr = &output
		g.Go(func() error {
			err := cmd.Run()
			if err != nil {
				t.Log(output.String())
			}
			return err
		})
	}
	if err := g.Wait(); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(filepath.Join(out, sweepCSV)); string(got) != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
