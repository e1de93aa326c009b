package slurm

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
)

// A reason is a kind of cause for which squeue shows a task waiting. The names are
// those of Slurm's job_state_reason.c.
type reason struct {
	names    *regexp.Regexp
	hopeless bool // waiting cannot cure it
	advice   string
}

// reasons are tried in order. One that is not here is reported, and waited out.
var reasons = []reason{
	{regexp.MustCompile(`PartitionTimeLimit|(QOS|Assoc)Max\w*(Wall|Minutes)\w*PerJob`), true, "ask for less --time"},
	{regexp.MustCompile(`MaxMemPerLimit|(QOS|Assoc)MaxMem\w*Per(Job|Node)`), true, "ask for less --mem"},
	{regexp.MustCompile(`(QOS|Assoc)MaxCpuPer(Job|Node)`), true, "ask for fewer --threads"},
	{regexp.MustCompile(`InvalidQOS|QOSNotAllowed|QOS not permitted|QOSMin|(QOS|Assoc)Max\w*Per(Job|Node)`), true,
		"choose another QOS with --sbatch=--qos=NAME, or ask for what this one allows"},
	{regexp.MustCompile(`InvalidAccount|AccountNotAllowed|not permitted to use this partition`), true, "check --account and --partition"},
	{regexp.MustCompile(`BadConstraints|PartitionConfig|DependencyNeverSatisfied`), true, "see that --partition allows this --time, --threads, --mem and --sbatch"},
	{regexp.MustCompile(`JobHoldMaxRequeue|launch.failed`), true, "they fail on the nodes before spikefit runs, which is for the cluster's administrators to mend"},

	{regexp.MustCompile(`JobHeld|requeued.in.held.state`), false, "It is held, and starts only after scontrol release"},
	{regexp.MustCompile(`PartitionDown|PartitionInactive`), false, "Its partition is down; to use another, press Ctrl-C and give --partition"},
}

func lookUp(text string) reason {
	for _, r := range reasons {
		if r.names.MatchString(text) {
			return r
		}
	}
	return reason{}
}

// explain reports each reason for waiting that is new since the last poll, and
// returns an error for a hopeless one.
func (r *run) explain(q queue) error {
	waiting := map[string][]*array{}
	for _, a := range r.arrays {
		for _, i := range a.queued {
			if text := q.status(a, i).waitsFor(); text != "" && !slices.Contains(waiting[text], a) {
				waiting[text] = append(waiting[text], a)
			}
		}
	}
	known := r.reasons
	r.reasons = slices.Sorted(maps.Keys(waiting))
	for _, text := range r.reasons {
		switch why := lookUp(text); {
		case why.hopeless:
			return fmt.Errorf("the cluster will not start the tasks of %s (%s); %s", jobs(waiting[text]), text, why.advice)
		case slices.Contains(known, text):
		case why.advice != "":
			r.notify("Waiting for Slurm to start %s: %s. %s.", jobs(waiting[text]), text, why.advice)
		default:
			r.notify("Waiting for Slurm to start %s: %s.", jobs(waiting[text]), text)
		}
	}
	return nil
}

// A Failure is a task that left the queue without its result.
type Failure struct {
	Task  int
	Log   string // the file's path
	state string
}

// String says how the task ended.
func (f Failure) String() string {
	switch f.state {
	case timeout:
		return "it ran out of time (TIMEOUT); give more --time"
	case outOfMemory:
		return "it ran out of memory (OUT_OF_MEMORY); give more --mem"
	case "NODE_FAIL", "BOOT_FAIL", "PREEMPTED", "DEADLINE":
		return "Slurm ended it (" + f.state + ")"
	}
	data, err := os.ReadFile(f.Log)
	if err != nil {
		return "it wrote no log; is the folder shared with the compute nodes?"
	}
	return cmp.Or(lastLine(string(data)), "it was killed without a message")
}

// cancellation returns an error if someone cancelled the task, who would not want
// it submitted again. Slurm keeps no record of an array's task that was cancelled
// while it waited.
func (f Failure) cancellation(a *array, index int) error {
	const remedy = "finished runs are stored, so repeat the command to go on"
	if f.state == cancelled {
		return fmt.Errorf("task %d of Slurm job %s was cancelled (CANCELLED); %s", index, a, remedy)
	}
	if _, err := os.Stat(f.Log); f.state == unlisted && err != nil {
		return fmt.Errorf("task %d of Slurm job %s was cancelled before it started, unless the compute nodes do not share the folder; %s", index, a, remedy)
	}
	return nil
}
