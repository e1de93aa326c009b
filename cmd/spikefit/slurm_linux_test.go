package main

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/spikefit/spikefit/internal/testenv"
	"github.com/spikefit/spikefit/network/simtest"
)

const twoVoltages = "6,16" // for six designs

// besideSlurm reports whether the test has a private Slurm. If not, it runs the
// test again with one; site holds variables for with-slurm.sh.
func besideSlurm(t *testing.T, site ...string) bool {
	const inside = "SPIKEFIT_TEST_SLURM"
	if os.Getenv(inside) != "" {
		return true
	}
	testenv.Slow(t)
	for _, tool := range []string{"sbatch", "slurmctld", "slurmd", "munged"} {
		testenv.Tool(t, tool)
	}
	if os.Geteuid() != 0 {
		t.Skip("starting Slurm needs root")
	}
	cmd := exec.Command(filepath.Join("testdata", "with-slurm.sh"), simtest.Must(os.Executable()), "-test.run=^"+t.Name()+"$", "-test.timeout=4m", "-test.v")
	cmd.Env = slices.Concat(os.Environ(), site, []string{inside + "=1"})
	output, err := cmd.CombinedOutput()
	if t.Logf("%s", output); err != nil {
		t.Fatal(err)
	}
	return false
}

func TestSlurm(t *testing.T) {
	if !besideSlurm(t) {
		return
	}
	local, shared := t.TempDir(), filepath.Join(t.TempDir(), "it's 100%j $HOME")
	_, want := finish(t, sweepCommand(t, local, twoVoltages), local)
	refused := func(want string, flags ...string) string {
		t.Helper()
		output, err := sweepCommand(t, shared, twoVoltages, append(flags, "--slurm")...).CombinedOutput()
		if err == nil || !strings.Contains(string(output), want) {
			t.Fatalf("%v: error %v, want %q in\n%s", flags, err, want, output)
		}
		return string(output)
	}
	refused("nvalid partition", "--partition", "absent")
	refused("will not start the tasks", "--time", "2:00:00")
	refused("ask for less --mem", "--mem", "1T")
	refused("Invalid feature", "--sbatch=--constraint=absent")

	// A folder in the place of its lock file makes one task fail every time.
	obstacle := filepath.Join(shared, storeFolder, strings.Replace(filepath.Base(storedRuns(local)[0]), ".json", ".lock", 1))
	if err := os.MkdirAll(obstacle, 0o777); err != nil {
		t.Fatal(err)
	}
	output := refused("cannot store runs", "--partition", "main", "--account", "lab", "--time", "5")
	if all, one := strings.Count(output, "Submitting 6 designs"), strings.Count(output, "Submitting weights.bits="); all != 1 || one != 2 {
		t.Errorf("want all designs submitted once and the failed one twice more:\n%s", output)
	}
	if err := os.Remove(obstacle); err != nil {
		t.Fatal(err)
	}
	printed, got := finish(t, sweepCommand(t, shared, twoVoltages, "--slurm", "--threads", "2"), shared)
	if got != want || !strings.Contains(printed, "(5 reused)") {
		t.Errorf("%s\ngot\n%s\nwant\n%s", printed, got, want)
	}
}

// ask runs one of Slurm's commands, and returns the words that it prints.
func ask(t *testing.T, args ...string) []string {
	t.Helper()
	output, err := exec.Command(args[0], args[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, output)
	}
	return strings.Fields(string(output))
}

// queued returns the ids of the arrays that wait or run, or that --states chooses.
func queued(t *testing.T, flags ...string) []string {
	ids := ask(t, append([]string{"squeue", "--noheader", "--format=%F"}, flags...)...)
	slices.Sort(ids)
	return slices.Compact(ids)
}

// A watched sweep is one on Slurm whose notes are read as they come.
type watched struct {
	*exec.Cmd
	t     *testing.T
	notes *bufio.Scanner
}

func watch(t *testing.T, out string, flags ...string) watched {
	cmd := sweepCommand(t, out, twoVoltages, append(flags, "--slurm")...)
	notes := bufio.NewScanner(simtest.Must(cmd.StderrPipe()))
	simtest.Must(0, cmd.Start())
	return watched{cmd, t, notes}
}

// await reads up to a note with that text. With "" it reads to the end.
func (w watched) await(text string) {
	w.t.Helper()
	for w.notes.Scan() {
		if w.t.Log(w.notes.Text()); text != "" && strings.Contains(w.notes.Text(), text) {
			return
		}
	}
	if text != "" {
		w.t.Fatalf("the sweep ended without saying %q", text)
	}
}

func (w watched) exits(want int) {
	w.t.Helper()
	w.await("")
	if err := w.Wait(); w.ProcessState.ExitCode() != want {
		w.t.Fatalf("the sweep ended with %v, want exit code %d", err, want)
	}
}

func (w watched) stop(signal syscall.Signal, want int) {
	w.t.Helper()
	simtest.Must(0, w.Process.Signal(signal))
	w.exits(want)
}

func wantTable(t *testing.T, out, want string) {
	t.Helper()
	if got := string(simtest.Must(os.ReadFile(filepath.Join(out, sweepCSV)))); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if left, _ := filepath.Glob(filepath.Join(out, storeFolder, "job-*")); len(left) > 0 {
		t.Errorf("left %q", left)
	}
}

func TestSlurmWithSmallArraysAndNoMemory(t *testing.T) {
	if !besideSlurm(t, "SITE_SETTINGS=MaxArraySize=5", "SITE_MEMORY=") {
		return
	}
	local, shared := t.TempDir(), t.TempDir()
	_, want := finish(t, sweepCommand(t, local, twoVoltages), local)
	first := watch(t, shared)
	first.await("will take its default")
	second := watch(t, shared)
	first.await("has 3 tasks")
	first.exits(exitOK)
	second.exits(exitOK)
	wantTable(t, shared, want)
	if jobs := queued(t, "--states=pending,running,completing,completed"); len(jobs) != 3 {
		t.Errorf("two commands submitted the jobs %v; want the golden runs and two arrays", jobs)
	}
}

func TestSlurmJobsOutliveTheirCommand(t *testing.T) {
	if !besideSlurm(t) {
		return
	}
	local, shared := t.TempDir(), t.TempDir()
	_, want := finish(t, sweepCommand(t, local, twoVoltages), local)
	const killed = -1

	ask(t, "scontrol", "update", "PartitionName=main", "State=DOWN")
	sweep := watch(t, shared)
	sweep.await("job 1: PartitionDown")
	ask(t, "scontrol", "hold", "1")
	sweep.await("job 1: JobHeldAdmin")
	sweep.stop(syscall.SIGKILL, killed)

	sweep = watch(t, shared, "--sbatch=--hold", "--max-queued", "4")
	sweep.await("job 1, from an earlier command")
	ask(t, "scontrol", "update", "PartitionName=main", "State=UP")
	ask(t, "scontrol", "release", "1")
	sweep.await("job 2 has 4 tasks")
	sweep.await("job 2: JobHeldUser")
	sweep.stop(syscall.SIGHUP, exitInterrupted)

	sweep = watch(t, shared)
	sweep.await("job 2, from an earlier command")
	sweep.await("job 3 has 2 tasks")
	ask(t, "scontrol", "release", "2")
	sweep.exits(exitOK)
	wantTable(t, shared, want)
	if jobs := queued(t, "--states=all"); len(jobs) != 3 {
		t.Errorf("submitted the jobs %v; want the golden runs and two arrays", jobs)
	}
}

func TestSlurmCancellations(t *testing.T) {
	if !besideSlurm(t) {
		return
	}
	shared := t.TempDir()
	sweep := watch(t, shared, "--sbatch=--hold")
	sweep.await("job 1: JobHeldUser")
	sweep.stop(syscall.SIGINT, exitInterrupted)

	sweep = watch(t, shared, "--sbatch=--hold")
	sweep.await("job 2: JobHeldUser")
	ask(t, "scancel", "2")
	sweep.await("job 2 was cancelled")
	sweep.exits(exitError)

	sweep = watch(t, shared, "--sbatch=--hold")
	sweep.await("job 3: JobHeldUser")
	ask(t, "scontrol", "release", "3")
	sweep.await("job 4: JobHeldUser")
	ask(t, "scancel", "4_2")
	sweep.await("task 2 of Slurm job 4 was cancelled")
	sweep.exits(exitError)
	if jobs := queued(t); len(jobs) > 0 {
		t.Errorf("the jobs %v are still in the queue", jobs)
	}
}
