package explore

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"time"

	"github.com/spikefit/spikefit/explore/internal/slurm"
	"github.com/spikefit/spikefit/internal/filelock"
)

const (
	slurmBatch = 16 // designs that a search submits at a time
	// jobPoll is how often to look whether another process has let go of a job.
	jobPoll = 2 * time.Second
)

// Slurm says how to run a study as job arrays, one task for each design. The
// study's folder must be on a file system that the compute nodes share.
//
// A study waits for the tasks that an earlier one has left in the queue, and does
// not submit them again.
type Slurm struct {
	// Command is the program that each task runs, with its first arguments. It
	// gets two more, which it must pass to [RunTask].
	Command []string

	// These go to sbatch. Empty ones leave the cluster's defaults, except that
	// Memory is then worked out from the network's size, if the cluster takes that.
	Partition, Account, Time, Memory string
	CPUs                             int // for each task; 0 means 1

	// Notify, if set, is told of each submission, of why tasks wait, and of each
	// failed task.
	Notify func(message string)

	// Options go to sbatch too, each joined to its value, as in "--qos=long".
	Options []string
	// MaxQueued is the most tasks that wait or run at a time. With 0 it is as many
	// as the cluster takes.
	MaxQueued int
}

// ErrDetached leaves a study's tasks in Slurm's queue, if it is the cause with
// which the study's context is cancelled. Any other cause cancels them.
var ErrDetached = slurm.ErrDetached

// useSlurm makes the lab perform its trials on the cluster.
func (l *lab) useSlurm() error {
	s := l.Slurm
	if s.MaxQueued < 0 {
		return fmt.Errorf("--max-queued is %d; give 1 or more, or 0 for as many tasks as the cluster takes", s.MaxQueued)
	}
	if err := slurm.CheckOptions(s.Options); err != nil {
		return err
	}
	cluster := &slurm.Cluster{Options: s.options(), Memory: fmt.Sprintf("%dM", l.memory()>>20+1), MaxQueued: s.MaxQueued, Notify: s.Notify}
	l.batch = slurmBatch
	l.perform = func(ctx context.Context, trials []trial) error { return l.performOnSlurm(ctx, cluster, trials) }
	l.tidyJobs()
	return slurm.Available()
}

func (s *Slurm) options() []string {
	options := []string{"--cpus-per-task=" + strconv.Itoa(max(s.CPUs, 1))}
	for _, o := range [][2]string{{"--partition=", s.Partition}, {"--account=", s.Account}, {"--time=", s.Time}, {"--mem=", s.Memory}} {
		if o[1] != "" {
			options = append(options, o[0]+o[1])
		}
	}
	return append(options, s.Options...)
}

func (s *Slurm) notify(format string, args ...any) {
	if s.Notify != nil {
		s.Notify(fmt.Sprintf(format, args...))
	}
}

// performOnSlurm finishes the jobs of other commands that hold some of the
// trials, and then makes a job of the rest.
func (l *lab) performOnSlurm(ctx context.Context, cluster *slurm.Cluster, trials []trial) error {
	l.meter.begin("", float64(len(trials)), true)
	tick := func() {
		l.meter.advance("waiting for Slurm", 1-float64(len(l.missing(trials)))/float64(len(trials)))
	}
	for rest := trials; len(rest) > 0; rest = l.missing(rest) {
		dir, err := l.jobFolder(rest)
		if err != nil {
			return err
		}
		lock, err := l.awaitJob(ctx, dir, tick)
		if err != nil {
			return err
		}
		j := &job{lab: l, cluster: cluster, dir: dir, tick: tick}
		err = j.perform(ctx, l.missing(rest))
		if lock.Release(); err != nil {
			return err
		}
	}
	return nil
}

// awaitJob returns the lock of a job's folder, once no other command has it.
func (l *lab) awaitJob(ctx context.Context, dir string, tick func()) (*filelock.Lock, error) {
	for told := false; ; told = true {
		if lock, err := lockJob(dir); !errors.Is(err, filelock.ErrHeld) {
			return lock, err
		}
		if !told {
			l.Slurm.notify("Another command is running some of these designs on Slurm; waiting for it.")
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case <-time.After(jobPoll):
			tick()
		}
	}
}
