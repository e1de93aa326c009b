// Package slurm runs a command as the tasks of a Slurm job array and waits for
// them. It needs sbatch, squeue and scancel, and no accounting database.
package slurm

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spikefit/spikefit/internal/outdir"
)

const (
	// maxTasks keeps an array within Slurm's default MaxArraySize.
	maxTasks = 1000
	// The queue is asked often at first, then rarely, to spare the controller.
	firstPoll = 500 * time.Millisecond
	lastPoll  = 30 * time.Second
	// maxPollErrors is how often in a row the controller may fail to answer.
	maxPollErrors = 20
)

// script is the whole batch script. Everything that varies reaches it as an
// argument, so that no name is ever read by a shell.
const script = `#!/bin/sh
# Arguments: the numbers of the array's tasks, with commas; then the command.
task=$(echo "$1" | cut -d, -f$((SLURM_ARRAY_TASK_ID + 1)))
shift
exec "$@" "$task"
`

const scriptName = "task.sh"

// An Array is a command to run several times.
type Array struct {
	Dir     string   // absolute; where tasks start and write their logs
	Options []string // for sbatch
	// Command is run with one more argument, the task's number.
	Command []string
	Tasks   []int
}

// Available reports whether Slurm's commands can be found.
func Available() error {
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("%s is not on the PATH; run this on a cluster's login node, or leave out --slurm", tool)
		}
	}
	return nil
}

// Run submits the tasks and returns the log file of each once all have left the
// queue, however they ended. It calls tick while it waits. If it returns an
// error, it has cancelled the tasks.
func (a Array) Run(ctx context.Context, tick func()) (logs []string, err error) {
	var jobs []string
	defer func() {
		if err != nil && len(jobs) > 0 {
			_, cancelErr := command(context.WithoutCancel(ctx), "scancel", jobs...)
			err = errors.Join(err, cancelErr)
		}
	}()
	for tasks := range slices.Chunk(a.Tasks, maxTasks) {
		job, err := a.submit(ctx, tasks)
		if err != nil {
			return nil, err
		}
		jobs = append(jobs, job)
		for i := range tasks {
			logs = append(logs, filepath.Join(a.Dir, fmt.Sprintf("%s_%d.log", job, i)))
		}
	}
	return logs, wait(ctx, jobs, tick)
}

// submit returns the job's id. An interruption does not stop it, since a job
// whose id was never learnt could not be cancelled.
func (a Array) submit(ctx context.Context, tasks []int) (string, error) {
	if strings.Contains(a.Dir, `\`) {
		return "", fmt.Errorf("the folder %s has a backslash, which Slurm cannot take; choose another with --out", a.Dir)
	}
	logs := filepath.Join(strings.ReplaceAll(a.Dir, "%", "%%"), "%A_%a.log")
	args := []string{"--parsable", "--job-name=spikefit", "--chdir=" + a.Dir, "--output=" + logs,
		fmt.Sprintf("--array=0-%d", len(tasks)-1)}
	numbers := make([]string, len(tasks))
	for i, task := range tasks {
		numbers[i] = strconv.Itoa(task)
	}
	args = slices.Concat(args, a.Options, []string{filepath.Join(a.Dir, scriptName), strings.Join(numbers, ",")}, a.Command)
	err := outdir.Replace(filepath.Join(a.Dir, scriptName), func(w io.Writer) error {
		_, err := io.WriteString(w, script)
		return err
	})
	if err != nil {
		return "", err
	}
	out, err := command(context.WithoutCancel(ctx), "sbatch", args...)
	if err != nil {
		return "", err
	}
	job, _, _ := strings.Cut(lastLine(out), ";") // a cluster's name may follow
	if _, err := strconv.ParseUint(job, 10, 64); err != nil {
		return "", fmt.Errorf("sbatch printed %q and no job id", out)
	}
	return job, nil
}

func wait(ctx context.Context, jobs []string, tick func()) error {
	failures := 0
	for pause := firstPoll; ; pause = min(pause+pause/5, lastPoll) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
		tick()
		out, err := command(ctx, "squeue", "--noheader", "--format=%r", "--jobs="+strings.Join(jobs, ","))
		switch {
		case err == nil && out == "", err != nil && strings.Contains(err.Error(), "Invalid job id"):
			return nil
		case err == nil:
			failures = 0
			if err := stuck(out); err != nil {
				return err
			}
		default:
			if failures++; failures == maxPollErrors {
				return err
			}
		}
	}
}

// stuck reports a reason for waiting that no amount of waiting will end.
func stuck(reasons string) error {
	for _, reason := range []string{"PartitionTimeLimit", "PartitionConfig", "InvalidAccount", "launch failed"} {
		if strings.Contains(reasons, reason) {
			return fmt.Errorf("the cluster will not start the tasks (%s); check --partition, --account, --time and --mem", reason)
		}
	}
	return nil
}

// command runs one of Slurm's tools and returns its output.
func command(ctx context.Context, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, args...)
	// SQUEUE_STATES and its like could hide tasks that are still queued.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(v string) bool { return strings.HasPrefix(v, "SQUEUE_") })
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s failed (%w): %s", name, err, bytes.TrimSpace(stderr.Bytes()))
	}
	return string(bytes.TrimSpace(out)), nil
}

// LastWords returns the last line of a task's log.
func LastWords(log string) string {
	data, err := os.ReadFile(log)
	if err != nil {
		return "it wrote no log; is the folder shared with the compute nodes?"
	}
	return cmp.Or(lastLine(string(data)), "it was killed without a message")
}

func lastLine(s string) string {
	s = strings.TrimSpace(s)
	return s[strings.LastIndexByte(s, '\n')+1:]
}
