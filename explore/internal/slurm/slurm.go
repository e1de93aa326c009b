// Package slurm runs a command as the tasks of Slurm job arrays and waits for
// them. It needs sbatch, squeue and scancel, and no accounting database.
//
// It learns a site's limits from what sbatch refuses. Each array leaves a receipt
// in the work's folder, by which a later process takes over from a killed one.
package slurm

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"
)

const (
	// The queue is asked often at first, then rarely, to spare the controller.
	firstPoll = 500 * time.Millisecond
	lastPoll  = 30 * time.Second
	// maxPollErrors is how often in a row the controller may fail to answer.
	maxPollErrors = 20
)

// ErrDetached leaves the tasks in the queue, if it is the cause of a context's end.
var ErrDetached = errors.New("the tasks are left in Slurm's queue")

// A Cluster submits work, and remembers the limits that it has met.
type Cluster struct {
	Options []string // for sbatch; see [CheckOptions]
	// Memory is a guess at each task's need, such as "300M". It is left out if
	// Options ask for memory, or if the cluster refuses it.
	Memory    string
	MaxQueued int // the most tasks that wait or run; 0 leaves it to the site
	Notify    func(message string)

	tools     tools // nil means Slurm's own
	arraySize int   // the largest not known to be refused; 0 until one is
	noArrays  bool
}

// Work is a command to run several times.
type Work struct {
	Dir     string   // absolute; where tasks start, and where their logs and receipts are
	Command []string // is run with one more argument, the task's number
	Tasks   []int

	Done       func(task int) bool // reports whether a task's result is there
	Submitting func(tasks []int)   // is told of those that are not in the queue already
	Tick       func()              // is called while the tasks wait or run
}

// Run returns once all tasks have left the queue, with those that are not done.
// It submits none that an earlier process has queued from the same folder, and
// only one process at a time may use that folder.
//
// It stops if a task is cancelled or can never start. On any error it cancels
// the tasks, unless ctx ended with [ErrDetached].
func (c *Cluster) Run(ctx context.Context, w Work) ([]Failure, error) {
	if c.tools == nil {
		c.tools = execute
	}
	r := &run{Cluster: c, Work: w, unsent: slices.Clone(w.Tasks)}
	err := r.adopt(ctx)
	if err == nil {
		if len(r.unsent) > 0 {
			w.Submitting(r.unsent)
		}
		err = r.wait(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, r.abandon(ctx))
	}
	slices.SortFunc(r.failures, func(a, b Failure) int { return cmp.Compare(a.Task, b.Task) })
	return r.failures, nil
}

// A run is the state of one call of Run.
type run struct {
	*Cluster
	Work
	unsent   []int    // tasks that are still to be submitted
	arrays   []*array // that have tasks in the queue
	failures []Failure
	full     bool     // the site has refused a task for want of room in the queue
	alone    bool     // and the user had no job left in it afterwards
	freed    int      // tasks that have ended since the last submission
	reasons  []string // for which tasks were waiting at the last poll
}

// adopt takes over the arrays that an earlier process has left in the queue.
func (r *run) adopt(ctx context.Context) error {
	arrays, err := readReceipts(ctx, r.Dir)
	if err != nil {
		return err
	}
	q, err := r.readQueue(ctx, arrays)
	if err != nil {
		return err
	}
	for _, a := range arrays {
		live := false
		for i, task := range a.tasks {
			s := q.status(a, i)
			if !s.alive() || !s.startedIn(r.Dir) {
				continue
			}
			live = true
			if at := slices.Index(r.unsent, task); at >= 0 {
				r.unsent, a.queued = slices.Delete(r.unsent, at, at+1), append(a.queued, i)
			}
		}
		if !live {
			a.forget()
		} else if len(a.queued) > 0 {
			r.arrays = append(r.arrays, a)
			r.notify("Slurm job %s, from an earlier command, is still in the queue; waiting for %s of it.", a, tasks(len(a.queued)))
		}
	}
	return nil
}

// wait submits tasks as there is room, until all have ended.
func (r *run) wait(ctx context.Context) error {
	pause, unanswered := firstPoll, 0
	for len(r.unsent) > 0 || len(r.arrays) > 0 {
		before := len(r.unsent)
		if err := r.submit(ctx); err != nil {
			return err
		}
		if pause = min(pause+pause/5, lastPoll); len(r.unsent) < before {
			pause = firstPoll
		}
		if err := sleep(ctx, pause); err != nil {
			return err
		}
		r.Tick()
		q, err := r.readQueue(ctx, r.arrays)
		if err != nil {
			if unanswered++; unanswered == maxPollErrors {
				return err
			}
			continue
		}
		unanswered = 0
		if err := cmp.Or(r.collect(q), r.explain(q)); err != nil {
			return err
		}
	}
	return nil
}

// collect takes the tasks that have ended off the arrays.
func (r *run) collect(q queue) (err error) {
	r.arrays = slices.DeleteFunc(r.arrays, func(a *array) bool {
		a.queued = slices.DeleteFunc(a.queued, func(i int) bool {
			s := q.status(a, i)
			if !s.ended() {
				return false
			}
			if r.freed++; !r.Done(a.tasks[i]) {
				f := Failure{Task: a.tasks[i], Log: a.log(i), state: s.state}
				r.failures, err = append(r.failures, f), cmp.Or(err, f.cancellation(a, i))
			}
			return true
		})
		if len(a.queued) == 0 && !q.holdsAny(a) {
			a.forget()
		}
		return len(a.queued) == 0
	})
	return err
}

// abandon cancels what is still queued, or says that it is left there.
func (r *run) abandon(ctx context.Context) error {
	if len(r.arrays) == 0 {
		return nil
	}
	if errors.Is(context.Cause(ctx), ErrDetached) {
		r.notify("Leaving %s in the queue; repeat the command to collect the results.", jobs(r.arrays))
		return nil
	}
	for cluster, arrays := range byCluster(r.arrays) {
		if _, err := r.tools.output(context.WithoutCancel(ctx), "scancel", on(cluster, ids(arrays)...)...); err != nil {
			return fmt.Errorf("%s may still be in the queue: %w", jobs(r.arrays), err)
		}
		for _, a := range arrays {
			a.forget()
		}
	}
	return nil
}

func (c *Cluster) notify(format string, args ...any) {
	if c.Notify != nil {
		c.Notify(fmt.Sprintf(format, args...))
	}
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}
