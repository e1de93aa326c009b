package explore

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spikefit/spikefit/explore/internal/slurm"
	"github.com/spikefit/spikefit/internal/outdir"
	"github.com/spikefit/spikefit/validate"
)

const (
	slurmBatch    = 16 // designs that a search submits at a time
	slurmAttempts = 3
	planFile      = "plan.json"
	networkFile   = "network.gob"
)

// Slurm says how to run a study as job arrays, one task for each design. The
// study's folder must be on a file system that the compute nodes share.
type Slurm struct {
	// Command is the program that each task runs, with its first arguments. It
	// gets two more, which it must pass to [RunTask].
	Command []string

	// These go to sbatch. Empty ones leave the cluster's defaults, except that
	// Memory is then worked out from the network's size.
	Partition, Account, Time, Memory string
	CPUs                             int // for each task; 0 means 1

	// Notify, if set, is told of each submission and each failed task.
	Notify func(message string)
}

// A plan is what the tasks of a job need. Beside it lies the network, so that
// they read none of the user's files, which may change while they wait.
type plan struct {
	Version     int     `json:"version"`
	Program     string  `json:"program"`     // the version that the keys stand for
	Fingerprint string  `json:"fingerprint"` // of the network
	Seeds       int     `json:"seeds"`
	ToleranceMs float64 `json:"tolerance_ms"`
	// Task 0 prepares the golden runs, and task n does Trials[n-1].
	Trials []trial `json:"trials"`
}

func program() string { return moduleVersion() + " " + validate.Revision }

// performOnSlurm submits the golden runs and then the trials. The job's folder,
// with the tasks' logs, is kept if any task failed.
func (l *lab) performOnSlurm(ctx context.Context, trials []trial) error {
	dir, err := filepath.Abs(filepath.Join(l.Dir, "job-"+rand.Text()[:8]))
	if err != nil {
		return err
	}
	j := &job{lab: l, dir: dir, trials: trials}
	defer func() {
		if !j.troubled {
			os.RemoveAll(dir)
		}
	}()
	err = errors.Join(
		outdir.Replace(filepath.Join(dir, planFile), outdir.JSON(plan{storeVersion, program(), l.fingerprint, l.Options.Seeds, l.Options.ToleranceMs, trials})),
		outdir.Replace(filepath.Join(dir, networkFile), func(w io.Writer) error { return gob.NewEncoder(w).Encode(pack(l.Network)) }))
	if err != nil {
		return err
	}
	l.meter.begin("", float64(len(trials)), true)
	if err := j.complete(ctx, []int{0}); err != nil {
		return err
	}
	tasks := make([]int, len(trials))
	for i := range tasks {
		tasks[i] = i + 1
	}
	return j.complete(ctx, tasks)
}

// A job is the work of one plan.
type job struct {
	*lab
	dir      string
	trials   []trial
	troubled bool // a task has failed
}

// complete submits tasks, and again those that failed.
func (j *job) complete(ctx context.Context, tasks []int) error {
	for attempt := 1; ; attempt++ {
		j.notify("Submitting %s to Slurm.", j.describe(tasks...))
		array := slurm.Array{Dir: j.dir, Options: j.sbatchOptions(), Command: append(slices.Clip(j.Slurm.Command), j.dir), Tasks: tasks}
		logs, err := array.Run(ctx, func() { j.meter.advance("waiting for Slurm", j.finished()) })
		if err != nil {
			return err
		}
		var failed []int
		var reasons []string
		for i, task := range tasks {
			if !j.done(task) {
				failed = append(failed, task)
				reasons = append(reasons, fmt.Sprintf("The task for %s failed: %s (log: %s)", j.describe(task), slurm.LastWords(logs[i]), logs[i]))
			}
		}
		if tasks = failed; len(tasks) == 0 {
			return nil
		}
		if j.troubled = true; attempt == slurmAttempts {
			return fmt.Errorf("gave up after %d attempts; finished runs are stored, so repeat the command once the cause is mended, perhaps with more --time or --mem\n%s",
				attempt, strings.Join(reasons, "\n"))
		}
		for _, reason := range reasons {
			j.notify("%s", reason)
		}
	}
}

// preparedFile is how the golden task says that it has finished.
const preparedFile = "prepared"

func (j *job) done(task int) bool {
	if task == 0 {
		_, err := os.Stat(filepath.Join(j.dir, preparedFile))
		return err == nil
	}
	_, ok := j.store.get(j.trials[task-1].Key)
	return ok
}

// finished returns the share of the trials that are done.
func (j *job) finished() float64 { return 1 - float64(len(j.missing(j.trials)))/float64(len(j.trials)) }

func (j *job) describe(tasks ...int) string {
	switch {
	case len(tasks) > 1:
		return fmt.Sprintf("%d designs", len(tasks))
	case tasks[0] == 0:
		return "the golden runs"
	}
	return j.trials[tasks[0]-1].Name
}

func (j *job) notify(format string, args ...any) {
	if j.Slurm.Notify != nil {
		j.Slurm.Notify(fmt.Sprintf(format, args...))
	}
}

func (j *job) sbatchOptions() []string {
	s := j.Slurm
	options := []string{
		"--cpus-per-task=" + strconv.Itoa(max(s.CPUs, 1)),
		"--mem=" + cmp.Or(s.Memory, fmt.Sprintf("%dM", j.memory()>>20+1)),
	}
	for _, o := range [][2]string{{"--partition=", s.Partition}, {"--account=", s.Account}, {"--time=", s.Time}} {
		if o[1] != "" {
			options = append(options, o[0]+o[1])
		}
	}
	return options
}
