package explore

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/explore/internal/slurm"
	"github.com/spikefit/spikefit/internal/filelock"
)

const (
	jobPrefix   = "job-"
	jobAttempts = 3
)

// A job is the work of one plan. Its folder, in the store, outlives a command that
// is killed, and the next command that needs one of its trials takes it over.
type job struct {
	*lab
	cluster  *slurm.Cluster
	dir      string
	tick     func()
	trials   []trial // of the plan
	troubled bool    // a task has failed
}

func lockJob(dir string) (*filelock.Lock, error) { return filelock.Try(dir + ".lock") }

// jobFolders returns absolute paths.
func (l *lab) jobFolders() (dirs []string) {
	entries, _ := os.ReadDir(l.Dir)
	for _, e := range entries {
		if dir, err := filepath.Abs(filepath.Join(l.Dir, e.Name())); err == nil && e.IsDir() && strings.HasPrefix(e.Name(), jobPrefix) {
			dirs = append(dirs, dir)
		}
	}
	return dirs
}

// jobFolder returns that of a job with some of the trials, or else a name on
// which commands that start together agree.
func (l *lab) jobFolder(trials []trial) (string, error) {
	for _, dir := range l.jobFolders() {
		if p, err := readPlan(dir); err == nil && len(p.tasksFor(trials)) > 0 {
			return dir, nil
		}
	}
	name, err := digest(trials)
	if err != nil {
		return "", err
	}
	return filepath.Abs(filepath.Join(l.Dir, jobPrefix+name[:12]))
}

// tidyJobs removes the folders of jobs that ended with no command waiting.
func (l *lab) tidyJobs() {
	for _, dir := range l.jobFolders() {
		if lock, err := lockJob(dir); err == nil {
			if p, err := readPlan(dir); err == nil && len(l.missing(p.Trials)) == 0 {
				os.RemoveAll(dir)
			}
			lock.Release()
		}
	}
}

// perform runs the golden task, and then those of trials that the plan has. A
// folder without a plan gets one of all the trials. The folder is kept if tasks
// may still need it, or for the logs of one that failed.
func (j *job) perform(ctx context.Context, trials []trial) error {
	if len(trials) == 0 {
		return nil
	}
	p, err := readPlan(j.dir)
	if err != nil {
		p, err = j.writePlan(j.dir, trials)
	}
	if err != nil {
		os.RemoveAll(j.dir)
		return err
	}
	j.trials = p.Trials
	defer func() {
		if !j.troubled && (!slurm.HasReceipts(j.dir) || len(j.missing(j.trials)) == 0) {
			os.RemoveAll(j.dir)
		}
	}()
	if !j.done(goldenTask) {
		if err := j.complete(ctx, []int{goldenTask}); err != nil {
			return err
		}
	}
	return j.complete(ctx, p.tasksFor(j.missing(trials)))
}

// complete runs tasks, and again those that failed.
func (j *job) complete(ctx context.Context, tasks []int) error {
	for attempt := 1; ; attempt++ {
		failures, err := j.cluster.Run(ctx, slurm.Work{
			Dir: j.dir, Command: append(slices.Clip(j.Slurm.Command), j.dir), Tasks: tasks, Done: j.done, Tick: j.tick,
			Submitting: func(tasks []int) { j.Slurm.notify("Submitting %s to Slurm.", j.describe(tasks...)) },
		})
		if err != nil || len(failures) == 0 {
			return err
		}
		var reasons []string
		tasks = nil
		for _, f := range failures {
			tasks = append(tasks, f.Task)
			reasons = append(reasons, fmt.Sprintf("The task for %s failed: %s (log: %s)", j.describe(f.Task), f, f.Log))
		}
		if j.troubled = true; attempt == jobAttempts {
			return fmt.Errorf("gave up after %d attempts; finished runs are stored, so repeat the command once the cause is mended\n%s",
				attempt, strings.Join(reasons, "\n"))
		}
		for _, reason := range reasons {
			j.Slurm.notify("%s", reason)
		}
	}
}

func (j *job) done(task int) bool {
	if task == goldenTask {
		_, err := os.Stat(filepath.Join(j.dir, preparedFile))
		return err == nil
	}
	_, ok := j.store.get(j.trials[task-1].Key)
	return ok
}

func (j *job) describe(tasks ...int) string {
	switch {
	case len(tasks) > 1:
		return fmt.Sprintf("%d designs", len(tasks))
	case tasks[0] == goldenTask:
		return "the golden runs"
	}
	return j.trials[tasks[0]-1].Name
}
