package slurm

import (
	"context"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A status is what squeue says of a task. It is zero if squeue does not list it.
type status struct{ state, reason, dir string }

// The states that this package tells apart.
const (
	unlisted    = ""
	completing  = "COMPLETING"
	cancelled   = "CANCELLED"
	timeout     = "TIMEOUT"
	outOfMemory = "OUT_OF_MEMORY"
)

var finalStates = []string{unlisted, cancelled, timeout, outOfMemory, "COMPLETED", "FAILED", "NODE_FAIL", "BOOT_FAIL", "PREEMPTED", "DEADLINE"}

func (s status) ended() bool { return slices.Contains(finalStates, s.state) }

// alive reports whether the task has work ahead of it.
func (s status) alive() bool { return !s.ended() && s.state != completing }

// startedIn tells our job from another that got its id after the controller lost
// its state. The folder may have been reached by another path.
func (s status) startedIn(dir string) bool { return filepath.Base(s.dir) == filepath.Base(dir) }

// waitsFor returns why the task is not running, or "" if it is or nobody knows yet.
func (s status) waitsFor() string {
	switch {
	case s.state == "SUSPENDED", s.state == "STOPPED":
		return s.state
	case !s.alive(), s.state == "RUNNING", s.reason == "None":
		return ""
	}
	return s.reason
}

// A queue is squeue's answer.
type queue map[place]status

type place struct {
	cluster, id string
	index       int
}

// anyIndex is the index of a line that has none: that of a plain job, or of an
// array whose last waiting tasks were cancelled.
const anyIndex = -1

func (q queue) status(a *array, index int) status {
	if s, ok := q[place{a.cluster, a.id, index}]; ok {
		return s
	}
	return q[place{a.cluster, a.id, anyIndex}]
}

func (q queue) holdsAny(a *array) bool {
	for i := range a.tasks {
		if !q.status(a, i).ended() {
			return true
		}
	}
	return false
}

// readQueue also learns of the tasks that have ended, for as long as the
// controller remembers them (MinJobAge).
func (c *Cluster) readQueue(ctx context.Context, arrays []*array) (queue, error) {
	q := queue{}
	for cluster, arrays := range byCluster(arrays) {
		out, err := c.tools.output(ctx, "squeue", on(cluster,
			"--noheader", "--states=all", "--array", "--format=%F|%K|%T|%r|%Z", "--jobs="+strings.Join(ids(arrays), ","))...)
		if err != nil && !strings.Contains(err.Error(), "Invalid job id") {
			return nil, err
		}
		q.add(cluster, out)
	}
	return q, nil
}

// add skips other lines than those of tasks, such as the cluster's name.
func (q queue) add(cluster, out string) {
	for line := range strings.Lines(out) {
		if f := strings.SplitN(strings.TrimSpace(line), "|", 5); len(f) == 5 {
			index, err := strconv.Atoi(f[1])
			if err != nil {
				index = anyIndex
			}
			q[place{cluster, f[0], index}] = status{state: f[2], reason: f[3], dir: f[4]}
		}
	}
}
